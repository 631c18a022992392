import type { Loop } from "../../program/program";
import type { Condition } from "../transform";
import { type Aliasing, aliasingOf, typesMayAlias } from "./aliasing";
import { type Location, byteOffset, routeOf } from "./location";
import { meetingOf } from "./meeting";
import { type System, atom, both, keyOf, mayHold, minus, primed, scaled, shifted } from "./polynomial";
import { commute } from "./reduction";
import { type Access, type Region, directionOf, sameRoot } from "./region";
import { type Legality, lineOf, noOverlap } from "./legality";

/** The second access runs in an earlier (-1), the same (0) or a later (1) iteration than the first. */
export type Direction = -1 | 0 | 1;

/** Compares the index of a loop round the first access with that of a loop round the second. */
export interface Constraint {
  readonly first: Loop;
  /** The same loop, or a sibling that counts the same way. */
  readonly second: Loop;
  readonly direction: Direction;
}

/** Two accesses to one array, at least one a write. `first` comes first in the text, or is `second`. */
export interface Conflict {
  readonly first: Access;
  readonly second: Access;
  /** Both are updates such as `+=`, which may trade places: with the same bits, or up to rounding. */
  readonly commutes?: "exactly" | "roughly";
  /** False only when they never touch the same bytes in a pair of iterations that meets the constraints. */
  mayMeet(constraints: readonly Constraint[]): boolean;
}

/** Every pair of accesses whose order may matter. The list is complete as long as `legality` holds. */
export function conflictsIn(region: Region): { conflicts: Conflict[]; legality: Legality } {
  const conflicts: Conflict[] = [];
  const conditions: Condition[] = [];
  const refuse = (obstacle: string): ReturnType<typeof conflictsIn> => ({
    conflicts,
    legality: { obstacle },
  });
  const located: (Access & { location: Location })[] = [];
  for (const access of region.accesses) {
    const { location, reference } = access;
    if (!location) return refuse(`the pointer behind \`${reference.text}\` may change inside the loops`);
    located.push({ ...access, location });
  }

  const solved = new Map<string, ReturnType<typeof meetingOf>>();
  const aliasings = new Map<string, Aliasing>();
  const roots = located.map(({ location }) =>
    located.findIndex((each) => sameRoot(each.location.root, location.root)),
  );
  const bases = located.map(({ location }, at) => `${roots[at]}${routeOf(location)}`);
  // The read and the write of `a[i] += x` pose one problem.
  const twins = located.map((access, at) =>
    located.findIndex((other, here) => bases[here] === bases[at] && sameCells(access, other)),
  );
  for (const [at, first] of located.entries()) {
    for (const [later, second] of located.entries()) {
      if (later < at || (first.reference.access === "read" && second.reference.access === "read")) continue;
      if (bases[at] === bases[later]) {
        const key = `${twins[at]} ${twins[later]}`;
        const meeting = solved.get(key) ?? meetingOf(first, second);
        const commutes = commutation(first, second);
        if (meeting.assumesRows) conditions.push(noOverlap(`the rows of \`${first.reference.name}\``));
        if (!solved.has(`${key} ${commutes}`)) conflicts.push(conflict(region, first, second, meeting.cases));
        solved.set(key, meeting).set(`${key} ${commutes}`, meeting);
        continue;
      }
      const key = `${bases[at]} ${bases[later]}`;
      const aliasing = aliasings.get(key) ?? aliasingBetween(region, first, second);
      aliasings.set(key, aliasing);
      const names = namesOf(first, second);
      if (aliasing.kind === "overlap") return refuse(`${names} ${describeOverlap(region, aliasing)}`);
      if (aliasing.kind === "unknown" && typesMayAlias(first.reference.type, second.reference.type)) {
        conditions.push(noOverlap(names));
      }
    }
  }
  return { conflicts, legality: { conditions } };
}

function sameCells(a: Access & { location: Location }, b: Access & { location: Location }): boolean {
  const offsets = ({ hops, moves }: Location): string =>
    [...hops, moves].flatMap((each) => each.map((move) => keyOf(byteOffset([move])))).join();
  return (
    a.statement === b.statement &&
    a.reference.text === b.reference.text &&
    offsets(a.location) === offsets(b.location)
  );
}

function aliasingBetween(
  { program, routine }: Region,
  ...pair: (Access & { location: Location })[]
): Aliasing {
  if (pair.some(({ location }) => location.hops.length > 0)) return { kind: "unknown" };
  return aliasingOf(program, routine, pair[0].location.root, pair[1].location.root);
}

function namesOf({ reference: a }: Access, { reference: b }: Access): string {
  const names = a.name === b.name ? [a.text, b.text] : [a.name, b.name];
  return names
    .sort()
    .map((name) => `\`${name}\``)
    .join(" and ");
}

function describeOverlap({ program }: Region, { object, call }: Aliasing & { kind: "overlap" }): string {
  const where = call && !call.span.indirect ? ` in the call on line ${lineOf(program, call.span)}` : "";
  return `${object ? `both reach into \`${object}\`` : "share storage"}${where}`;
}

function commutation({ reduction: a }: Access, { reduction: b }: Access): Conflict["commutes"] {
  if (!a || !b || !commute(a, b)) return undefined;
  return a.exact && b.exact ? "exactly" : "roughly";
}

function conflict(region: Region, first: Access, second: Access, cases: readonly System[]): Conflict {
  const constrain = (system: System, constraint: Constraint): System => {
    const [from, to] = [constraint.first, constraint.second].map((loop) => region.indices.get(loop));
    if (!from || !to) throw new Error("a constraint names a loop outside the region");
    const distance = minus(primed(atom(to)), atom(from));
    if (constraint.direction === 0) return both(system, { zero: [distance] });
    const counting = directionOf(constraint.first);
    if (!counting) return system;
    return both(system, { nonNegative: [shifted(scaled(distance, counting * constraint.direction), -1)] });
  };
  return {
    first,
    second,
    commutes: commutation(first, second),
    mayMeet: (constraints) => cases.some((system) => mayHold(constraints.reduce(constrain, system))),
  };
}

/** Every combination of directions in which the two may meet, over loops that enclose both. */
export function directionVectors(conflict: Conflict, loops: readonly Loop[]): Direction[][] {
  const refine = (vector: Direction[]): Direction[][] => {
    const constraints = vector.map((direction, at) => ({ first: loops[at], second: loops[at], direction }));
    if (vector.length > 0 && !conflict.mayMeet(constraints)) return [];
    if (vector.length === loops.length) return [vector];
    return ([1, 0, -1] as const).flatMap((direction) => refine([...vector, direction]));
  };
  return refine([]);
}
