import { constantValue } from "../../program/arithmetic";
import type { Aggregate, Call, Expression, Place, Scalar, ScalarType } from "../../program/expression";
import type { Program, Routine, Statement } from "../../program/program";
import { expressionsOf, statementsIn, subexpressions } from "../../program/walk";
import { isIntegral } from "./syntax";

export type Root = Place["root"];

/** `overlap` needs evidence: the two lead into one object, whose name is given where it has one. */
export type Aliasing =
  | { readonly kind: "distinct" | "unknown" }
  | { readonly kind: "overlap"; readonly object?: string; readonly call?: Call; readonly sameStart: boolean };

const DISTINCT: Aliasing = { kind: "distinct" };
const UNKNOWN: Aliasing = { kind: "unknown" };
const CALL_DEPTH = 4;

/** An object; a parameter or `restrict` pointer that stands for one; an allocation; or nothing if unknown. */
interface Origin {
  readonly source?: Aggregate | Scalar | Expression;
  /** The pointer may be past the start of its source. */
  readonly moved: boolean;
  /** It was allocated during this call of the routine. */
  readonly fresh?: boolean;
}

/** Whether a store of one type may change what a load of the other sees. */
export function typesMayAlias(a: ScalarType, b: ScalarType): boolean {
  if ([a, b].some(({ kind, bytes }) => kind === "other" || bytes === 1)) return true;
  if (a.kind === "complex" || b.kind === "complex") return !isIntegral(a) && !isIntegral(b);
  return a.bytes === b.bytes && (a.kind === b.kind || (isIntegral(a) && isIntegral(b)));
}

/** Whether two different roots can lead to the same bytes while the routine runs. */
export function aliasingOf(program: Program, routine: Routine, a: Root, b: Root, depth = 0): Aliasing {
  const [first, second] = [a, b].map((root) => originsOf(program, routine, root, new Set()));
  const answers = first.flatMap((x) => second.map((y) => compare(program, routine, x, y, depth)));
  if (answers.every(({ kind }) => kind === "distinct")) return DISTINCT;
  // Pointers that trade their buffers share origins without ever sharing a buffer.
  const certain = [first, second].every((origins) =>
    origins.every(({ source }) => source === origins[0].source),
  );
  return certain ? answers[0] : UNKNOWN;
}

/** Whether a root is known to lead to arrays alone, and so to no scalar variable. */
export function avoidsScalars(program: Program, routine: Routine, root: Root, depth = 0): boolean {
  return originsOf(program, routine, root, new Set()).every(({ source }) => {
    if (source?.kind !== "scalar" || source.restrict) return source !== undefined;
    const sites = callsOf(program, routine);
    if (depth === CALL_DEPTH || !allCallsVisible(program, routine)) return false;
    return sites.every(({ caller, call }) => {
      const argument = call.arguments[routine.parameters.indexOf(source)];
      return argument !== undefined && avoidsScalars(program, caller, argument, depth + 1);
    });
  });
}

function compare(program: Program, routine: Routine, a: Origin, b: Origin, depth: number): Aliasing {
  const [x, y] = [a.source, b.source];
  if (!x || !y) return UNKNOWN;
  if (x === y || (x.kind === "aggregate" && y.kind === "aggregate" && shareBytes(x, y))) {
    const object = x === y && x.kind === "aggregate" ? x.name : undefined;
    return { kind: "overlap", object, sameStart: !a.moved && !b.moved };
  }
  const parameters = [x, y].filter((each) => each.kind === "scalar");
  if (parameters.length === 0 || a.fresh || b.fresh) return DISTINCT;
  if ([x, y].some((each) => each.kind === "aggregate" && each.storage === "local")) return DISTINCT;

  const atCalls = callsOf(program, routine).map(({ caller, call }): Aliasing => {
    const [p, q] = [x, y].map((each) =>
      each.kind === "scalar" ? call.arguments[routine.parameters.indexOf(each)] : each,
    );
    if (!p || !q || depth === CALL_DEPTH) return UNKNOWN;
    const found = aliasingOf(program, caller, p, q, depth + 1);
    return found.kind === "overlap" ? { ...found, call: found.call ?? call } : found;
  });
  const overlaps = atCalls.filter((each) => each.kind === "overlap");
  // Separate parts of one array keep a `restrict` promise; the same start twice is taken to break it.
  if (parameters.some((each) => each.restrict)) return overlaps.find((each) => each.sameStart) ?? DISTINCT;
  if (overlaps.length > 0) return overlaps[0];
  return allCallsVisible(program, routine) && atCalls.every(({ kind }) => kind === "distinct")
    ? DISTINCT
    : UNKNOWN;
}

function shareBytes(a: Aggregate, b: Aggregate): boolean {
  const [x, y] = [a, b].map((aggregate) => {
    let [block, start] = [aggregate, 0];
    for (; block.within; block = block.within.block) start += block.within.offset;
    return { block, start, end: start + (constantValue(aggregate.bytes) ?? Infinity) };
  });
  return x.block === y.block && x.start < y.end && y.start < x.end;
}

function originsOf(program: Program, routine: Routine, root: Root, seen: Set<Scalar | Routine>): Origin[] {
  switch (root.kind) {
    case "aggregate":
      return [{ source: root, moved: false }];
    case "allocate":
      return [{ source: root, moved: false, fresh: true }];
    case "address": {
      const moved = root.place.path.some((step) =>
        step.kind === "field"
          ? step.offset !== 0
          : (constantValue(step.index) ?? NaN) !== constantValue(step.lower),
      );
      const origins = originsOf(program, routine, root.place.root, seen);
      return moved ? origins.map((origin) => ({ ...origin, moved })) : origins;
    }
    case "convert":
      return originsOf(program, routine, root.operand, seen);
    case "select":
      return [root.then, root.otherwise].flatMap((arm) => originsOf(program, routine, arm, seen));
    case "variable":
      return originsOfPointer(program, routine, root.variable, seen);
    case "call":
      return [
        returnsFreshMemory(program, root, seen)
          ? { source: root, moved: false, fresh: true }
          : { moved: true },
      ];
    default:
      return constantValue(root) === 0 ? [] : [{ moved: true }];
  }
}

function returnsFreshMemory(program: Program, call: Call, seen: Set<Scalar | Routine>): boolean {
  const callee = program.routines.find(({ name }) => name === call.callee);
  if (!callee || seen.has(callee) || statementsIn(callee.body).some(hasUnknownEffects)) return false;
  const results = statementsIn(callee.body).flatMap((each) =>
    each.kind === "jump" && each.value ? [each.value] : [],
  );
  const origins = results.flatMap((value) => originsOf(program, callee, value, new Set([...seen, callee])));
  return origins.length > 0 && origins.every(({ fresh }) => fresh);
}

const hasUnknownEffects = (statement: Statement): boolean =>
  statement.kind === "unsupported" && statement.unknownEffects;

/** Everything that is ever assigned to the pointer, in whatever order. */
function originsOfPointer(
  program: Program,
  routine: Routine,
  pointer: Scalar,
  seen: Set<Scalar | Routine>,
): Origin[] {
  const unknown = [{ moved: true }];
  if (pointer.restrict) return [{ source: pointer, moved: false }];
  if (pointer.aliased || pointer.storage === "global" || pointer.type.kind !== "pointer") return unknown;
  if (seen.has(pointer)) return [];
  seen.add(pointer);
  const lasting = pointer.storage === "static";
  if (lasting && program.incomplete) return unknown;

  const origins: Origin[] = pointer.storage === "parameter" ? [{ source: pointer, moved: false }] : [];
  if (pointer.initial) origins.push(...originsOf(program, routine, pointer.initial, seen));
  for (const owner of lasting ? program.routines : [routine]) {
    const { statements, calls } = contentsOf(owner);
    const passed = (call: Call): boolean =>
      Boolean(call.byReference) &&
      call.arguments.some((each) => each.kind === "variable" && each.variable === pointer);
    if (calls.some(passed)) return unknown;
    for (const statement of statements) {
      if (hasUnknownEffects(statement)) return unknown;
      if (statement.kind === "evaluate" && statement.clobbers?.includes(pointer)) return unknown;
      if (statement.kind === "assign" && statement.target === pointer) {
        origins.push(...originsOf(program, owner, statement.value, seen));
      }
    }
  }
  if (origins.length === 0 && seen.size === 1) return unknown;
  if (!lasting) return origins;
  return origins.map(({ source, moved }) => (source?.kind === "scalar" ? unknown[0] : { source, moved }));
}

const contents = new WeakMap<Routine, { statements: Statement[]; calls: Call[] }>();

function contentsOf(routine: Routine): { statements: Statement[]; calls: Call[] } {
  let found = contents.get(routine);
  if (!found) {
    const statements = statementsIn(routine.body);
    const calls = subexpressions(statements.flatMap(expressionsOf)).filter((each) => each.kind === "call");
    contents.set(routine, (found = { statements, calls }));
  }
  return found;
}

function callsOf(program: Program, routine: Routine): { caller: Routine; call: Call }[] {
  return program.routines.flatMap((caller) =>
    contentsOf(caller).calls.flatMap((call) => (call.callee === routine.name ? [{ caller, call }] : [])),
  );
}

function allCallsVisible(program: Program, routine: Routine): boolean {
  return !routine.exposed && !program.incomplete && callsOf(program, routine).length > 0;
}
