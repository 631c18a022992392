import { dependsOn, fixedValue, isAffineIn, subtract } from "../bind/formula";
import type { Formula } from "../bind/kernel";
import { slopeOf, termsIn } from "../trace/bounds";
import type { Part, PlannedAccess, PlannedGuard, PlannedLoop } from "../trace/plan";

/** One step from a nest's top towards an access: into a loop, or into one arm of a guard. */
export type Link = PlannedLoop | Arm;

export interface Arm {
  readonly kind: "arm";
  readonly guard: PlannedGuard;
  readonly holds: boolean;
}

/** The lines that one reference, or a few neighbouring ones, pass over. */
export interface Track {
  readonly access: PlannedAccess;
  readonly links: readonly Link[];
  /** For each link that is a loop, how the track's footprint changes with it. */
  readonly motions: readonly Motion[];
  /** In its address and guards; each makes it dearer to follow. */
  readonly terms: number;
}

export interface Motion {
  /**
   * `still`: an iteration touches all that the earlier ones did. `drifting`: the address stays, but the inner
   * bounds or guards change. `moving`: the address changes.
   */
  readonly kind: "still" | "drifting" | "moving";
  /** Bytes that one iteration moves the address; infinite where that varies or a guard intervenes. */
  readonly strideBytes: number;
  /** The inner bounds that change with the loop. */
  readonly bounds: readonly Formula[];
  readonly isGuarded: boolean;
  readonly innerLoops: readonly PlannedLoop[];
}

/** Trips of a loop, counted from 0; both ends included. */
export type Trips = readonly [oldest: number, newest: number];

const NEIGHBOURS = 16;
const STILL: Motion = { kind: "still", strideBytes: 0, bounds: [], isGuarded: false, innerLoops: [] };

export function sameLink(a: Link | undefined, b: Link | undefined): boolean {
  return a === b || (a?.kind === "arm" && b?.kind === "arm" && a.guard === b.guard && a.holds === b.holds);
}

function grows(inner: PlannedLoop, { depth, step }: PlannedLoop): boolean {
  const direction = Math.sign(step * inner.step);
  const [first, last] = [inner.first, inner.last].map((bound) =>
    slopeOf(bound, depth).map((slope) => slope * direction),
  );
  const keepsPhase = Math.abs(inner.step) === 1 || !dependsOn(inner.first, depth);
  return keepsPhase && first.every((slope) => slope <= 0) && last.every((slope) => slope >= 0);
}

function motionOf(address: Formula, loop: PlannedLoop, below: readonly Link[]): Motion {
  const { depth } = loop;
  const innerLoops = below.filter((link) => link.kind === "loop");
  const bounds = innerLoops
    .flatMap(({ first, last }) => [first, last])
    .filter((each) => dependsOn(each, depth));
  const isGuarded = below.some((link) => link.kind === "arm" && dependsOn(link.guard.condition, depth));
  const isSteady = isAffineIn(address, depth) && !isGuarded;
  const strideBytes = isSteady ? Math.abs((address.coefficients[depth] ?? 0) * loop.step) : Infinity;
  const isStill = !isGuarded && innerLoops.every((inner) => grows(inner, loop));
  const kind = dependsOn(address, depth) ? "moving" : isStill ? "still" : "drifting";
  return { kind, strideBytes, bounds, isGuarded, innerLoops };
}

/** Joins accesses that move together and leave no whole line between them. */
function merged(accesses: readonly PlannedAccess[], lineBytes: number): PlannedAccess[] {
  const result: PlannedAccess[] = [];
  for (const access of accesses.toSorted((a, b) => a.address.constant - b.address.constant)) {
    const last = result.at(-1);
    const distance = last && fixedValue(subtract(access.address, last.address));
    if (last && distance !== undefined && distance < last.bytes + lineBytes) {
      const bytes = Math.max(last.bytes, distance + access.bytes);
      result[result.length - 1] = { ...last, bytes, write: last.write || access.write };
    } else result.push(access);
  }
  return result.sort((a, b) => a.site - b.site);
}

/** Whether a guarded access only touches what one just before it, outside the guard, has touched. */
function isCovered(access: PlannedAccess, links: readonly Link[], earlier: readonly Track[]): boolean {
  const loops = links.findLastIndex((link) => link.kind === "loop") + 1;
  if (loops === links.length) return false;
  return earlier.slice(-NEIGHBOURS).some((track) => {
    const isAbove =
      track.links.length === loops && track.links.every((link, at) => sameLink(link, links[at]));
    const distance = isAbove ? fixedValue(subtract(access.address, track.access.address)) : undefined;
    const isWithin = distance !== undefined && distance >= 0 && distance + access.bytes <= track.access.bytes;
    return isWithin && (track.access.write || !access.write);
  });
}

export interface Tracks {
  /** In the order of the source. */
  readonly all: readonly Track[];
  /** How many tracks come before a part. */
  readonly before: ReadonlyMap<Part, number>;
}

export function tracksOf(body: readonly Part[], lineBytes: number): Tracks {
  const all: Track[] = [];
  const before = new Map<Part, number>();

  function visit(parts: readonly Part[], links: readonly Link[]): void {
    let pending: PlannedAccess[] = [];
    const flush = (): void => {
      for (const access of merged(pending, lineBytes)) {
        if (isCovered(access, links, all)) continue;
        const motions = links.map((link, at) =>
          link.kind === "loop" ? motionOf(access.address, link, links.slice(at + 1)) : STILL,
        );
        const conditions = links.flatMap((link) => (link.kind === "arm" ? link.guard.condition : []));
        all.push({ access, links, motions, terms: termsIn(access.address, ...conditions) });
      }
      pending = [];
    };
    for (const part of parts) {
      if (part.kind !== "access") flush();
      before.set(part, all.length);
      if (part.kind === "access") pending.push(part);
      else if (part.kind === "loop") visit(part.body, [...links, part]);
      else {
        visit(part.then, [...links, { kind: "arm", guard: part, holds: true }]);
        visit(part.otherwise, [...links, { kind: "arm", guard: part, holds: false }]);
      }
    }
    flush();
  }
  visit(body, []);
  return { all, before };
}
