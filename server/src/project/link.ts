import { basename } from "node:path";
import type { Call, Expression, Scalar, Variable } from "../program/expression";
import type { Program, Routine, Statement } from "../program/program";
import type { Span } from "../program/span";
import { expressionsOf, statementsIn, subexpressions } from "../program/walk";

export interface Partner {
  readonly path: string;
  readonly program: Program;
}

export const callsIn = (body: readonly Statement[]): Call[] =>
  subexpressions(statementsIn(body).flatMap(expressionsOf)).filter((each) => each.kind === "call");

/** The globals that other files can reach, by name. A name that two of them bear stands for neither. */
function sharedIn({ globals, language }: Program): Map<string, Variable | undefined> {
  const shared = new Map<string, Variable | undefined>();
  for (const variable of globals.filter(({ storage }) => storage !== "static")) {
    const name = language === "c" ? variable.name : variable.name.toLowerCase();
    const within = variable.kind === "aggregate" && variable.within;
    // An array in a block is placed by the block.
    if (within) continue;
    const key = `${variable.kind === "scalar" ? variable.type.kind : ""} ${name}`;
    shared.set(key, shared.has(key) ? undefined : variable);
  }
  return shared;
}

/** Copies part of another file's program. `copies` holds the objects that have a counterpart already. */
function transplant<T>(
  value: T,
  copies: Map<unknown, unknown>,
  span: Span,
  calleeOf: (call: Call) => string,
): T {
  function copy(part: unknown): unknown {
    if (typeof part !== "object" || part === null) return part;
    if (Array.isArray(part)) return part.map(copy);
    if (copies.has(part)) return copies.get(part);
    if ("start" in part && "end" in part) return span;
    const made: Record<string, unknown> = {};
    copies.set(part, made);
    for (const [key, member] of Object.entries(part)) made[key] = copy(member);
    if (made.kind === "call") made.callee = calleeOf(part as Call);
    return made;
  }
  return copy(value) as T;
}

/**
 * Adds other files' routines to a program, as `included` ones, for the binder alone. The program's own objects
 * stay as they are, so a kernel that is bound in the whole still speaks of the one file.
 */
export function link(own: Program, partners: readonly Partner[]): Program {
  const routines = [...own.routines];
  const globals = [...own.globals];
  const shared = sharedIn(own);
  const initials = new Map<Scalar, Expression>();

  const exposed = new Map<string, Routine>();
  const ownNames = new Set(own.routines.map(({ name }) => name));
  // The accesses of a routine that a nest calls would be shown on text that is not in this file.
  const calledInNests = new Set(
    own.routines
      .flatMap(({ body }) => statementsIn(body))
      .flatMap((each) => (each.kind === "loop" ? callsIn(each.body) : []))
      .map(({ callee }) => callee),
  );
  for (const routine of own.routines) if (routine.exposed) exposed.set(routine.name, routine);
  for (const routine of partners.flatMap(({ program }) => program.routines)) {
    const { name } = routine;
    if (routine.exposed && !ownNames.has(name) && !calledInNests.has(name) && !exposed.has(name))
      exposed.set(name, routine);
  }

  for (const { path, program } of partners) {
    const copies = new Map<unknown, unknown>();
    const theirs = sharedIn(program);
    for (const [key, variable] of theirs)
      if (variable && shared.get(key)) copies.set(variable, shared.get(key));

    // What a file keeps to itself gets a name that no other has. A module's routines are taken only once.
    const isPrivate = (routine: Routine): boolean =>
      !routine.exposed ||
      !exposed.has(routine.name) ||
      (exposed.get(routine.name) !== routine && !routine.included);
    const privateNames = new Set(program.routines.filter(isPrivate).map(({ name }) => name));
    const privately = (name: string): string => `${name} (${path})`;
    const calleeOf = ({ callee, arguments: { length } }: Call): string =>
      privateNames.has(callee) || exposed.get(callee)?.parameters.length !== length
        ? privately(callee)
        : callee;
    const span: Span = { start: 0, end: 0, indirect: true, file: basename(path) };
    const bring = <T>(value: T): T => transplant(value, copies, span, calleeOf);

    for (const variable of program.globals) {
      if (!copies.has(variable)) globals.push(bring(variable));
    }
    for (const [key, variable] of theirs) {
      if (!variable) continue;
      const united = bring(variable);
      if (!shared.has(key)) shared.set(key, united);
      if (variable.kind === "scalar" && united.kind === "scalar" && variable.initial && !united.initial)
        initials.set(united, bring(variable.initial));
    }
    for (const routine of program.routines) {
      if (!isPrivate(routine) && exposed.get(routine.name) !== routine) continue;
      const name = isPrivate(routine) ? privately(routine.name) : routine.name;
      routines.push({ ...bring(routine), name, included: true });
    }
  }
  return { ...own, routines, globals: [...new Set(globals)], initials };
}
