import type { Reference, Variable } from "../../../program/expression";
import type { Routine, Statement } from "../../../program/program";
import { expressionsOf, referencesOf, statementsIn, subexpressions } from "../../../program/walk";
import { READING_FUNCTIONS } from "./library";

/** What code does to data that outlives it. All goes by name, so that it holds for a second reading of the file. */
export interface Footprint {
  readonly read: Set<string>;
  readonly written: Set<string>;
  /** It does something besides computing a value, or may. */
  hasEffects: boolean;
}

export const isLasting = ({ storage }: Variable): boolean => storage === "static" || storage === "global";

/** The member or the lasting array that a reference reaches, under whatever name a function knows its struct. */
export function cellName({ place: { root, path } }: Reference): string | undefined {
  const field = path.findLast((step) => step.kind === "field");
  if (field) return `.${field.name}`;
  return root.kind === "aggregate" && isLasting(root) ? root.name : undefined;
}

export function footprintOf(body: readonly Statement[]): Footprint & { callees: string[] } {
  const [read, written] = [new Set<string>(), new Set<string>()];
  const callees: string[] = [];
  let hasEffects = false;
  for (const statement of statementsIn(body)) {
    const { kind } = statement;
    const targets =
      kind === "assign"
        ? [statement.target]
        : kind === "loop"
          ? [statement.index]
          : (kind === "evaluate" && statement.clobbers) || [];
    for (const target of targets.filter(isLasting)) written.add(target.name);
    for (const reference of referencesOf(statement)) {
      const name = cellName(reference);
      if (name) (reference.access === "read" ? read : written).add(name);
    }
    for (const each of subexpressions(expressionsOf(statement))) {
      if (each.kind === "variable" && isLasting(each.variable)) read.add(each.variable.name);
      if (each.kind === "call") callees.push(each.callee);
    }
    hasEffects ||=
      kind === "store" || kind === "unsupported" || (kind === "evaluate" && !!statement.inputOutput);
  }
  return { read, written, callees, hasEffects: hasEffects || written.size > 0 };
}

/** The footprint of each function of a file, with those of the functions that it calls. */
export class Callees {
  private readonly bodies: ReadonlyMap<string, readonly Statement[]>;
  private readonly own = new Map<string, ReturnType<typeof footprintOf>>();
  private readonly whole = new Map<string, Footprint>();

  constructor(routines: readonly Pick<Routine, "name" | "body">[]) {
    this.bodies = new Map(routines.map(({ name, body }) => [name, body]));
  }

  footprintOf(name: string): Footprint {
    const known = this.whole.get(name);
    if (known) return known;
    const total: Footprint = { read: new Set(), written: new Set(), hasEffects: false };
    const reached = new Set([name]);
    for (const each of reached) {
      const body = this.bodies.get(each);
      total.hasEffects ||= !body && !READING_FUNCTIONS.has(each);
      if (!body) continue;
      const own = this.own.get(each) ?? footprintOf(body);
      this.own.set(each, own);
      own.read.forEach((cell) => total.read.add(cell));
      own.written.forEach((cell) => total.written.add(cell));
      own.callees.forEach((callee) => reached.add(callee));
      total.hasEffects ||= own.hasEffects;
    }
    this.whole.set(name, total);
    return total;
  }
}
