import { count, wholePercent } from "../../runtime/numbers";
import { ratio } from "../parts/lines";
import { WORD_BYTES } from "./level";

/** What the L1's counters say to the programmer. */
export function notesOf(counters: Readonly<Record<string, number>>, regionBytes: number): string[] {
  const { wordsFetched, wordsHeld, wordsUsed, utilization, byteUtilization, fullMisses, partialMisses } =
    counters;
  if (wordsHeld === 0) return [];
  const regionWords = regionBytes / WORD_BYTES;
  const size = ratio(wordsFetched, fullMisses + partialMisses);
  const notes = [
    `A miss fetches ${size.toFixed(1)} of a line's ${regionWords} words on average. ` +
      `Of ${count(wordsHeld)} words held, ${count(wordsHeld - wordsUsed)} are never used.`,
  ];
  if (size <= regionWords / 3 && utilization > 2 / 3) {
    notes.push(
      "Little of a line is used while it stays. On ordinary hardware, split structs into arrays, or interchange, pad or tile.",
    );
  } else if (size > (2 * regionWords) / 3 && utilization > 2 / 3) {
    notes.push("Most of each line is used, so smaller blocks have little to save.");
  }
  if (byteUtilization < 0.75 * utilization) {
    notes.push(
      `Only ${wholePercent(byteUtilization)} of the bytes are used: a block cannot leave out part of a word.`,
    );
  }
  return notes;
}
