import { count } from "../../runtime/numbers";
import { ratio } from "../parts/lines";
import { sizesOf } from "./levels";
import type { Values } from "./settings";

const percent = (part: number, whole: number): string => `${Math.round(100 * ratio(part, whole))}%`;

/** What the counters say to the programmer. */
export function notesOf(values: Values, counters: Readonly<Record<string, number>>): string[] {
  const { smallFetches, largeFetches, bytesUnused, bytesFetched, storeMisses, bypasses } = counters;
  const fetches = smallFetches + largeFetches;
  const { small, large } = sizesOf(values, "L1");
  const below = sizesOf(values, "L2");
  const notes: string[] = [];
  if (values.l1Fetch === "adaptive" && fetches > 0) {
    notes.push(
      `${percent(largeFetches, fetches)} of the L1's fetches take ${large} B and the rest ${small} B. ` +
        `${percent(bytesUnused, bytesFetched)} of the bytes fetched are never used.`,
    );
    if (smallFetches > 2 * largeFetches) {
      notes.push(
        "If the baseline misses about as often, most of its lines are wasted: look for a loop to interchange or a struct to split. " +
          "If it misses far less, the SLDT lost its entries before the neighbours were used.",
      );
    }
    if (values.bypass) {
      notes.push(
        `${percent(bypasses, fetches)} of the L1's fetches go to a bypass buffer of ${count(values.l1BufferLines * small)} B, which the baseline lacks.`,
      );
    }
  }
  if (storeMisses > 0) notes.push(`${count(storeMisses)} of the misses are stores, which fetch nothing.`);
  if (values.l2Fetch !== "fixed" && below.small > values.l2SmallBytes) {
    notes.push(`The L2's line is raised to ${below.small} B, to hold a large fetch of the L1.`);
  }
  return notes;
}
