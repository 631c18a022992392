import { constantValue } from "../../program/arithmetic";
import type { Aggregate, Reference, Subscript } from "../../program/expression";
import type { Loop, Program } from "../../program/program";
import { statementsIn } from "../../program/walk";
import { lineOf, refuse } from "../layout/obstacle";
import { referencesIn } from "../layout/reach";

/** An array of constant size: a variable, or a member of a struct variable. */
export interface FixedArray {
  readonly name: string;
  readonly variable: Aggregate;
  readonly member?: string;
  /** Fastest first. */
  readonly extents: readonly number[];
  readonly elementBytes: number;
}

export interface Padding extends FixedArray {
  /** What is added to each extent. */
  readonly growths: readonly number[];
}

/** The subscripts of the outermost array, fastest first. */
function subscriptsOf({ place: { path } }: Reference): Subscript[] {
  const steps = path.slice(path[0]?.kind === "field" ? 1 : 0);
  const end = steps.findIndex(({ kind }) => kind === "field");
  return (steps.slice(0, end < 0 ? undefined : end) as Subscript[]).reverse();
}

export function arrayOf(reference: Reference): FixedArray | undefined {
  const { root, path } = reference.place;
  const subscripts = subscriptsOf(reference);
  if (root.kind !== "aggregate" || root.storage === "hidden" || subscripts.length === 0) return undefined;
  const extents = subscripts.map(({ extent }) => (extent && constantValue(extent)) ?? 0);
  const elementBytes = constantValue(subscripts[0].stride);
  if (!elementBytes || extents.includes(0)) return undefined;
  const member = path[0].kind === "field" ? path[0].name : undefined;
  const written = /^[^[(]*/.exec(reference.text)?.[0].trim() ?? "";
  const name = member && written.startsWith(root.name) ? written : (member ?? root.name);
  return { name, variable: root, member, extents, elementBytes };
}

export const isSame = (a: FixedArray, b: FixedArray | undefined): boolean =>
  a.variable === b?.variable && a.member === b.member;

/** Old code clears a whole matrix through its first row. That breaks the language's rules, yet it works. */
export function refuseOverruns(program: Program, array: FixedArray): void {
  const loops = program.routines
    .flatMap(({ body }) => statementsIn(body))
    .filter((each): each is Loop => each.kind === "loop");
  for (const loop of loops) {
    const ends = [loop.first, loop.last].flatMap((end) => constantValue(end) ?? []);
    // A guard may keep the index within bounds, and then it passes them only by a little.
    const farthest = (Math.max(...ends) + 1) / 2;
    if (farthest < Math.min(...array.extents)) continue;
    for (const reference of referencesIn(loop.body).filter((each) => isSame(array, arrayOf(each)))) {
      const overruns = subscriptsOf(reference).some(
        ({ index }, at) =>
          index.kind === "variable" && index.variable === loop.index && farthest >= array.extents[at],
      );
      if (overruns) refuse(`${lineOf(program, reference.span)} runs past a dimension of \`${array.name}\``);
    }
  }
}
