import {
  add,
  dependsOn,
  fixed,
  fixedValue,
  indexAt,
  isAffineIn,
  substitute,
  subtract,
} from "../bind/formula";
import type { AccessNode, BoundNest, Formula, Kernel, LoopNode, Node, Region } from "../bind/kernel";
import type { SiteRange } from "../cache/counts";
import { MAX_RUN_REFERENCES } from "../cache/simulator";
import { slopeOf, termsIn } from "./bounds";
import { place, type PlacedRegion, type Placement } from "./placement";

/** A kernel at absolute addresses, reshaped for speed. It makes the same accesses in the same order. */
export interface Plan {
  readonly nests: readonly PlannedNest[];
  /** Numbered through the whole kernel; a site is what counts are kept for. */
  readonly sites: readonly Site[];
  readonly regions: ReadonlyMap<Region, PlacedRegion>;
  /** The deepest nesting of loops. */
  readonly depth: number;
}

export interface PlannedNest {
  readonly nest: BoundNest;
  readonly body: readonly Part[];
  readonly sites: SiteRange;
}

export interface Site {
  readonly node: AccessNode;
  /** The loops round it, outermost first. */
  readonly loops: readonly LoopNode[];
}

export type Part = PlannedLoop | PlannedGuard | PlannedAccess;

export interface PlannedLoop {
  readonly kind: "loop";
  readonly depth: number;
  readonly first: Formula;
  readonly last: Formula;
  readonly step: number;
  readonly body: readonly Part[];
  /**
   * `straight` holds only accesses that move evenly, and is one run. `bent` holds no loop, and is one run for
   * each stretch over which its guards and strides hold. `outer` goes iteration by iteration.
   */
  readonly shape: "straight" | "bent" | "outer";
  /** Every iteration makes the very same accesses. */
  readonly repeats: boolean;
  /** In the body's formulas, those that are not affine. */
  readonly terms: number;
}

export interface PlannedGuard {
  readonly kind: "guard";
  readonly condition: Formula;
  readonly then: readonly Part[];
  readonly otherwise: readonly Part[];
}

export interface PlannedAccess {
  readonly kind: "access";
  readonly site: number;
  readonly address: Formula;
  readonly bytes: number;
  readonly write: boolean;
}

/** A loop with no more accesses than this is unrolled, so that the loop round it becomes the run. */
const UNROLLED_ACCESSES = 16;
/** A longer access is a copy of a record, and goes as a loop over pieces of this size. */
const LONGEST_ACCESS_BYTES = 4096;

export function partsIn(parts: readonly Part[], found: Part[] = []): Part[] {
  for (const part of parts) {
    found.push(part);
    if (part.kind === "loop") partsIn(part.body, found);
    if (part.kind === "guard") partsIn(part.otherwise, partsIn(part.then, found));
  }
  return found;
}

export function formulasOf(part: Part): Formula[] {
  if (part.kind === "loop") return [part.first, part.last];
  return [part.kind === "guard" ? part.condition : part.address];
}

export function loopOver(
  { depth, first, last, step }: Pick<PlannedLoop, "depth" | "first" | "last" | "step">,
  body: readonly Part[],
): PlannedLoop {
  const inner = partsIn(body);
  const isOuter = inner.length > MAX_RUN_REFERENCES || inner.some((part) => part.kind === "loop");
  const isStraight = inner.every((part) => part.kind === "access" && isAffineIn(part.address, depth));
  const shape = isOuter ? "outer" : isStraight ? "straight" : "bent";
  const formulas = inner.flatMap(formulasOf);
  const repeats = !formulas.some((formula) => dependsOn(formula, depth));
  return { kind: "loop", depth, first, last, step, body, shape, repeats, terms: termsIn(...formulas) };
}

function substituted(parts: readonly Part[], depth: number, value: Formula): Part[] {
  const put = (formula: Formula): Formula => substitute(formula, depth, value);
  return parts.flatMap((part): Part[] => {
    if (part.kind === "access") return [{ ...part, address: put(part.address) }];
    if (part.kind === "loop") {
      const body = substituted(part.body, depth, value);
      return [loopOver({ ...part, first: put(part.first), last: put(part.last) }, body)];
    }
    const condition = put(part.condition);
    const known = fixedValue(condition);
    if (known !== undefined) return substituted(known ? part.then : part.otherwise, depth, value);
    const [then, otherwise] = [part.then, part.otherwise].map((arm) => substituted(arm, depth, value));
    return [{ kind: "guard", condition, then, otherwise }];
  });
}

/** Whether both bounds follow an outer index, as those of a tile do. */
function slides({ depth, first, last }: LoopNode): boolean {
  return Array.from({ length: depth }, (_, outer) => [slopeOf(first, outer), slopeOf(last, outer)]).some(
    ([a, b]) => (a[1] > 0 && b[1] > 0) || (a[0] < 0 && b[0] < 0),
  );
}

function planLoop(node: LoopNode, body: readonly Part[]): Part[] {
  const { depth, first, step } = node;
  if (body.length === 0) return [];
  const distance = subtract(node.last, first);
  const trips = Math.floor((fixedValue(distance) ?? Infinity * step) / step) + 1;
  if (trips <= 0) return [];
  const inner = partsIn(body);
  if (depth > 0 && trips * inner.length <= UNROLLED_ACCESSES && inner.every((part) => part.kind !== "loop")) {
    const copies = Array.from({ length: trips }, (_, trip) => add(first, fixed(trip * step)));
    return copies.flatMap((index) => substituted(body, depth, index));
  }
  if (!slides(node)) return [loopOver(node, body)];
  // Counting from the tile's start shows in the addresses how they move with the outer loop.
  const shifted = substituted(body, depth, add(first, indexAt(depth)));
  return [loopOver({ depth, first: fixed(0), last: distance, step }, shifted)];
}

function planAccess(node: AccessNode, site: number, base: number, depth: number): Part[] {
  const { type, access } = node.reference;
  const address = add(node.offset, fixed(base));
  const whole: PlannedAccess = {
    kind: "access",
    site,
    address,
    bytes: type.bytes,
    write: access === "write",
  };
  if (type.bytes <= LONGEST_ACCESS_BYTES) return type.bytes > 0 ? [whole] : [];
  const restBytes = type.bytes % LONGEST_ACCESS_BYTES;
  const last = fixed(type.bytes - LONGEST_ACCESS_BYTES);
  const piece = { ...whole, address: add(address, indexAt(depth)), bytes: LONGEST_ACCESS_BYTES };
  const rest = { ...whole, address: add(address, fixed(type.bytes - restBytes)), bytes: restBytes };
  const pieces = loopOver({ depth, first: fixed(0), last, step: LONGEST_ACCESS_BYTES }, [piece]);
  return restBytes ? [pieces, rest] : [pieces];
}

/** `lineBytes` is the longest line of any level. */
export function planOf(kernel: Kernel, lineBytes: number, placement: Placement = "usual"): Plan {
  const regions = place(kernel, lineBytes, placement);
  const sites: Site[] = [];
  let depth = 0;

  function planBody(nodes: readonly Node[], loops: readonly LoopNode[]): Part[] {
    depth = Math.max(depth, loops.length + 1);
    return nodes.flatMap((node): Part[] => {
      if (node.kind === "loop") return planLoop(node, planBody(node.body, [...loops, node]));
      if (node.kind === "access") {
        const site = sites.push({ node, loops }) - 1;
        return planAccess(node, site, regions.get(node.region)?.base ?? 0, loops.length);
      }
      const [then, otherwise] = [node.then, node.otherwise].map((arm) => planBody(arm, loops));
      return then.length + otherwise.length ? [{ ...node, then, otherwise }] : [];
    });
  }

  const nests = kernel.nests
    .filter((nest) => nest.status === "analyzed")
    .map((nest) => {
      const first = sites.length;
      const body = planBody(nest.body, []);
      return { nest, body, sites: { first, count: sites.length - first } };
    });
  return { nests, sites, regions, depth };
}
