import type { Machine } from "../cache/machine";
import type { Use } from "./profile";
import { list, percent } from "./wording";

/** Of a reference's accesses. */
const THRASHING_SHARE = 0.25;

const thrashes = ({ tlb, accesses }: Use, at: number): boolean =>
  (tlb?.[at].misses ?? 0) > THRASHING_SHARE * accesses;

/** Whether it misses the nearest TLB again and again, by a stride of its own that the source shows. */
export function thrashesTlb(use: Use, { pageBytes = Infinity }: Machine): boolean {
  const stride = Math.abs(use.movingStride?.bytes ?? 0);
  return thrashes(use, 0) && stride > THRASHING_SHARE * pageBytes && !use.site.node.assumedStride;
}

/** "the 64-entry DTLB on 100% of its accesses", for each TLB that a use thrashes; empty if there is none. */
export function thrashedTlbs(use: Use, { tlbs = [] }: Machine): string {
  const phrases = tlbs.flatMap(({ name, entries }, at) =>
    thrashes(use, at)
      ? `the ${entries}-entry ${name} on ${percent(Math.min(use.tlb![at].misses / use.accesses, 1))}`
      : [],
  );
  return phrases.length > 0 ? `${list(phrases)} of its accesses` : "";
}
