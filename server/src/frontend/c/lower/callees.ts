import type { Reference, Variable } from "../../../program/expression";
import type { Routine, Statement } from "../../../program/program";
import { expressionsOf, referencesOf, statementsIn, subexpressions } from "../../../program/walk";
import { READING_FUNCTIONS } from "./library";

const MOST_FUNCTIONS_IN_A_LIMIT = 50;

/** What code does to data that outlives it. All goes by name, so that it holds for a second reading of the file. */
export interface Footprint {
  readonly read: Set<string>;
  readonly written: Set<string>;
  readonly callees: readonly string[];
  /** It does something besides computing a value, or may. */
  readonly hasEffects: boolean;
}

export const isLasting = ({ storage }: Variable): boolean => storage === "static" || storage === "global";

/** The member or the lasting array that a reference reaches, under whatever name a function knows its struct. */
export function cellName({ place: { root, path } }: Reference): string | undefined {
  const field = path.findLast((step) => step.kind === "field");
  if (field) return `.${field.name}`;
  return root.kind === "aggregate" && isLasting(root) ? root.name : undefined;
}

export function footprintOf(body: readonly Statement[]): Footprint {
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

function addTo(lists: Map<string, string[]>, keys: Iterable<string>, value: string): void {
  for (const key of new Set(keys)) {
    const list = lists.get(key) ?? [];
    list.push(value);
    lists.set(key, list);
  }
}

/** What the functions of a file do, themselves or through the functions that they call. */
export class Callees {
  private readonly footprints: ReadonlyMap<string, Footprint>;
  private readonly callers = new Map<string, string[]>();
  private readonly directWriters = new Map<string, string[]>();
  private readonly writers = new Map<string, ReadonlySet<string>>();

  constructor(routines: readonly Pick<Routine, "name" | "body">[]) {
    this.footprints = new Map(routines.map(({ name, body }) => [name, footprintOf(body)]));
    for (const [name, { written, callees }] of this.footprints) {
      addTo(this.callers, callees, name);
      addTo(this.directWriters, written, name);
    }
  }

  mayWrite(callee: string, cell: string): boolean {
    let writers = this.writers.get(cell);
    if (!writers) {
      const reached = new Set(this.directWriters.get(cell));
      for (const each of reached) this.callers.get(each)?.forEach((caller) => reached.add(caller));
      this.writers.set(cell, (writers = reached));
    }
    return writers.has(callee);
  }

  /** All that a function reads, if it does nothing but compute a value. */
  inputsOf(callee: string): string[] | undefined {
    const inputs: string[] = [];
    const reached = new Set([callee]);
    for (const each of reached) {
      if (READING_FUNCTIONS.has(each)) continue;
      const own = this.footprints.get(each);
      if (!own || own.hasEffects || reached.size > MOST_FUNCTIONS_IN_A_LIMIT) return undefined;
      own.read.forEach((cell) => inputs.push(cell));
      own.callees.forEach((next) => reached.add(next));
    }
    return inputs;
  }
}
