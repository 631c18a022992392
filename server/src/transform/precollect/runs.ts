import type { Loop } from "../../program/program";
import { contains } from "../../program/span";
import { expressionsOf, expressionsOfPlace } from "../../program/walk";
import { coefficientOf, constantOf, equal, minus, scaled } from "../dependence/polynomial";
import { type Access, type Region, directionOf, sameRoot } from "../dependence/region";
import { assignedIn, scalarsIn } from "../dependence/syntax";
import { type Written, isWritten } from "../interchange/controls";
import type { Evidence } from "../transform";

/** Strided reads that one loop repeats unchanged. */
export interface Gathering {
  readonly enclosing: readonly Loop[];
  /** From the loop that repeats the reads down to the one that holds them. */
  readonly loops: readonly Written[];
  /** The one or two of these that move the reads. The last is the innermost. */
  readonly moving: readonly Written[];
  readonly reads: Access[];
}

/** Reads that share a buffer. Each reads what the first does so many iterations later. */
export type Run = readonly { readonly access: Access; readonly ahead: number }[];

const MOST_USED_SHARE = 0.665;
const LEAST_REPEATS = 3;
/** The share of its accesses in which a read must miss the first level. */
const LEAST_MISS_RATE = 0.1;

/** For each wasteful read, the outermost loop that repeats its column, and the one that repeats its panel. */
export function gatheringsIn({ accesses }: Region, evidence: Evidence): Gathering[] {
  const found: Gathering[] = [];
  const wasteful = accesses.filter((access) => isWasteful(access, evidence));
  for (const access of accesses) {
    // A neighbour hits in the lines that another reference fetched, and would miss once that one is packed.
    const isNeighbour = (other: Access): boolean =>
      other.reference.name === access.reference.name && other.loops.at(-1) === access.loops.at(-1);
    if (!wasteful.some(isNeighbour) || !isStridedRead(access, evidence)) continue;
    const options = access.loops.flatMap((_, at) => gatheringAt(access, at, evidence) ?? []);
    for (const option of [1, 2].flatMap(
      (rank) => options.find(({ moving }) => moving.length === rank) ?? [],
    )) {
      const alike = found.find(
        (each) => sameLoops(each.loops, option.loops) && sameLoops(each.moving, option.moving),
      );
      if (alike) alike.reads.push(access);
      else found.push(option);
    }
  }
  return found;
}

const sameLoops = (a: readonly Loop[], b: readonly Loop[]): boolean =>
  a.length === b.length && a.every((loop, at) => loop === b[at]);

function isWasteful({ reference }: Access, evidence: Evidence): boolean {
  const behaviour = reference.access === "read" ? evidence.behaviourOf(reference) : undefined;
  if (!behaviour || behaviour.usedShare > MOST_USED_SHARE) return false;
  const [{ capacity, conflict }] = behaviour.misses;
  return capacity + conflict > LEAST_MISS_RATE * behaviour.accesses;
}

function isStridedRead({ reference, loops, statement }: Access, evidence: Evidence): boolean {
  const behaviour = evidence.behaviourOf(reference);
  const innermost = loops.at(-1);
  if (!behaviour || !innermost || reference.access !== "read" || reference.span.indirect) return false;
  if (statement.kind === "loop" || !contains(innermost.span, reference.span)) return false;
  return Math.abs(behaviour.strideIn(innermost) ?? Infinity) > reference.type.bytes;
}

function gatheringAt(access: Access, at: number, evidence: Evidence): Gathering | undefined {
  const loops = access.loops.slice(at);
  if (!loops.every(isWritten) || (evidence.tripsOf(loops[0]) ?? 0) < LEAST_REPEATS) return undefined;
  const inputs = scalarsIn(expressionsOfPlace(access.reference.place));
  const moving = loops.slice(1).filter(({ index }) => inputs.includes(index));
  const assigned = assignedIn([loops[0]]);
  const fixed = [
    ...inputs.filter((scalar) => !moving.some(({ index }) => index === scalar)),
    ...scalarsIn(loops.flatMap(expressionsOf)),
  ];
  if (moving.at(-1) !== loops.at(-1) || fixed.some((scalar) => assigned.has(scalar))) return undefined;
  return { enclosing: access.loops.slice(0, at), loops, moving, reads: [access] };
}

/** Groups reads that cover one unbroken run between them. `reads` are accesses of the region. */
export function runsOf(region: Region, innermost: Loop, reads: readonly Access[]): Run[] {
  const families: { access: Access; ahead: number }[][] = [];
  for (const access of reads) {
    const leads = families.map(([first]) => leadOver(region, innermost, first.access, access));
    const at = leads.findIndex((lead) => lead !== undefined);
    if (at < 0) families.push([{ access, ahead: 0 }]);
    else families[at].push({ access, ahead: leads[at] ?? 0 });
  }
  // A short loop would not read what lies in a gap, so a gap ends a run.
  return families.flatMap((family) => {
    const runs: (typeof family)[] = [];
    for (const [at, member] of family.sort((a, b) => a.ahead - b.ahead).entries()) {
      if (at > 0 && member.ahead - family[at - 1].ahead <= 1) runs[runs.length - 1].push(member);
      else runs.push([member]);
    }
    return runs.map((run) => run.map(({ access, ahead }) => ({ access, ahead: ahead - run[0].ahead })));
  });
}

/** How many iterations later `a` reads what `b` reads now, if that is fixed. */
function leadOver({ indices }: Region, loop: Loop, a: Access, b: Access): number | undefined {
  if (a.reference.text === b.reference.text) return 0;
  const [x, y] = [a.location, b.location];
  if (!x || !y || !sameRoot(x.root, y.root) || x.hops.length + y.hops.length > 0) return undefined;
  if (x.moves.length !== y.moves.length || a.reference.name !== b.reference.name) return undefined;
  const index = indices.get(loop) ?? "";
  const leads = (shift: number): boolean =>
    x.moves.every((move, at) => {
      const other = y.moves[at];
      if (move.kind === "field" || other.kind === "field")
        return move.kind === "field" && other.kind === "field" && move.name === other.name;
      const slope = coefficientOf(move.index, index);
      const linear = constantOf(coefficientOf(slope, index)) === 0;
      return (
        linear &&
        equal(move.stride, other.stride) &&
        equal(minus(other.index, move.index), scaled(slope, shift))
      );
    });
  const shift = [0, 1, -1, 2, -2, 3, -3, 4, -4].find(leads);
  return shift && shift * (directionOf(loop) ?? 1);
}
