import { dependsOn, scale, subtract } from "../../bind/formula";
import type { Reference } from "../../program/expression";
import type { Loop } from "../../program/program";
import { type Interval, rangeOf, rangeOfIndex } from "../../trace/bounds";
import { type Part, partsIn, type PlannedAccess, type PlannedLoop } from "../../trace/plan";
import type { Subject } from "../design";
import { type Layout, layOut } from "./buffers";
import { canRunAhead, legalityIn } from "./legality";
import { type Settings, widestElementOf } from "./settings";
import { isLinearIn } from "./strides";

/** What the compiler makes of one innermost loop. */
export interface Relocation extends Layout {
  readonly inner: PlannedLoop;
  /** The loop whose next iteration is gathered for. Without it, `inner` is strip-mined, and the next strip is. */
  readonly outer?: PlannedLoop;
  readonly source: Loop;
  /** The reads that stay as they are, each with a clause that completes "..., because". */
  readonly refusals: readonly { readonly reference: Reference; readonly reason: string }[];
  /** What had to be assumed, as clauses. */
  readonly assumed: readonly string[];
}

const loopsIn = (parts: readonly Part[]): PlannedLoop[] =>
  partsIn(parts).filter((part) => part.kind === "loop");

const accessesIn = (parts: readonly Part[]): PlannedAccess[] =>
  partsIn(parts).filter((part) => part.kind === "access");

function mostTripsOf({ first, last, step }: PlannedLoop, indices: readonly Interval[]): number {
  const [, span] = rangeOf(scale(subtract(last, first), Math.sign(step)), indices);
  return Math.max(Math.floor(span / Math.abs(step)) + 1, 1);
}

function obstacleInAddress(access: PlannedAccess, loop: PlannedLoop, widest: number): string | undefined {
  if (!loop.body.includes(access)) return "a condition guards it";
  if (!isLinearIn(access.address, loop.depth)) return "its address does not move by a fixed stride";
  if (access.bytes > widest) return `its ${access.bytes} B elements are wider than ${widest} B`;
  return Number.isInteger(Math.log2(access.bytes)) ? undefined : "its size is no power of two";
}

function relocate(
  { program, plan }: Subject,
  settings: Settings,
  inner: PlannedLoop,
  mostTrips: number,
  parent?: PlannedLoop,
): Relocation[] {
  const accesses = accessesIn(inner.body);
  // A loop over the pieces of a long record has no source.
  const loops = accesses.length > 0 ? plan.sites[accesses[0].site].loops : [];
  const source = loops.at(inner.depth)?.source;
  if (!source) return [];
  const referenceOf = ({ site }: PlannedAccess): Reference => plan.sites[site].node.reference;
  // A read that stays put is left to a register, or to the cache.
  const movers = accesses.filter(({ address }) => dependsOn(address, inner.depth));
  const moving = new Set(movers.map(referenceOf));
  const reads = movers.filter(({ write }) => !write);

  const attempt = (outer?: PlannedLoop): Relocation => {
    const legalityOf = legalityIn(program, {
      inner: source,
      outer: outer && loops[outer.depth].source,
      moving,
    });
    const verdicts = reads.map((access) => {
      const { obstacle, conditions = [] } = legalityOf(referenceOf(access));
      const unproved = settings.assumeNoOverlap ? undefined : conditions.at(0);
      const reason =
        obstacle ??
        obstacleInAddress(access, inner, widestElementOf(settings)) ??
        (unproved && `nothing proves that ${unproved.text}`);
      return { access, reason, conditions };
    });
    const legal = verdicts.filter(({ reason }) => reason === undefined).map(({ access }) => access);
    const layout = layOut(legal, inner, mostTrips, settings);
    const placed = new Set(layout.streams.flatMap((stream) => stream.reads.map(({ access }) => access)));
    return {
      ...layout,
      inner,
      outer,
      source,
      refusals: verdicts
        .filter(({ access }) => !placed.has(access))
        .map(({ access, reason = "no buffer is left for it" }) => ({
          reference: referenceOf(access),
          reason,
        })),
      assumed: verdicts.flatMap(({ access, conditions }) =>
        placed.has(access) ? conditions.map(({ text }) => text) : [],
      ),
    };
  };

  if (reads.length === 0) return [];
  const isPair =
    parent && loopsIn(parent.body).length === 1 && canRunAhead(loops[parent.depth].source, source);
  const whole = isPair ? attempt(parent) : undefined;
  return [whole && (whole.streams.length === 0 || whole.trips >= mostTrips) ? whole : attempt()];
}

/** Yamada's compiler, on every innermost loop that has a moving read. */
export function compile(subject: Subject, settings: Settings): Relocation[] {
  const visit = (parts: readonly Part[], indices: readonly Interval[], parent?: PlannedLoop): Relocation[] =>
    parts.flatMap((part) => {
      if (part.kind === "access") return [];
      if (part.kind === "guard") return visit([...part.then, ...part.otherwise], indices);
      subject.checkpoint();
      if (loopsIn(part.body).length > 0)
        return visit(part.body, [...indices, rangeOfIndex(part, indices)], part);
      return relocate(subject, settings, part, mostTripsOf(part, indices), parent);
    });
  return subject.plan.nests.flatMap(({ body }) => visit(body, []));
}
