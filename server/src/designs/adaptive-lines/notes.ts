import { count } from "../../runtime/numbers";
import type { Measurements } from "../design";
import type { MachineValues } from "./machine";
import type { NarrowRun } from "./predictor";

/** A factor below this is not worth a change to the program. */
const NOTABLE_FACTOR = 1.1;

const percent = (part: number, whole: number): string => `${Math.round((100 * part) / whole)}%`;
const times = (factor: number): string => factor.toFixed(factor < 10 ? 2 : 1);

const wideNote = ({ word }: MachineValues): string =>
  `Most accesses are wider than the ${word} B word, and each word moved alone pays for its own address and wait: set \`word\` to the size of an element to avoid that.`;

export function machineNotes(machine: MachineValues, sites: number, isMostlyWide: boolean): string[] {
  const { ways } = machine.L1;
  const notes = [];
  if (ways > 1) {
    notes.push(
      `This cache and its baseline are direct-mapped. Your ${ways} ways may absorb their conflicts: the design mtc measures that.`,
    );
  }
  if (sites === 1)
    notes.push(
      "The input has one reference, or tells none apart: all accesses share one entry of the table.",
    );
  if (isMostlyWide) notes.push(wideNote(machine));
  return notes;
}

export function predictionNotes({ misses, counters }: Measurements, run?: NarrowRun): string[] {
  if (misses === 0) return [];
  const [lines, words, bypassed] = [
    counters.spatialMisses,
    counters.temporalMisses,
    counters.bypassedMisses,
  ].map((each) => percent(each, misses));
  const notes = [
    `Of the misses, ${lines} fetched a line, ${words} fetched single words and ${bypassed} bypassed the cache.`,
  ];
  if (run) {
    notes.push(
      `A stride of ${count(run.stride)} B reaches only ${count(run.reach)} of the ${count(run.places)} places for its data, and a run was longer than that: if it crosses rows, pad the leading dimension.`,
    );
  }
  return notes;
}

export function conflictNotes(conflicts: number, misses: number): string[] {
  if (conflicts === 0)
    return ["No reference lost a line that it was still using, so this cache acts as its baseline."];
  const found = `In ${count(conflicts)} of the ${count(misses)} misses, a reference had lost the line that it was still using.`;
  if (conflicts < misses / 10) return [found];
  return [
    `${found} Pad the arrays apart, or split the loop; \`conflictsCaused\` tells which references evicted those lines.`,
  ];
}

type Factors = Readonly<
  Record<"trafficInefficiency" | "associativityFactor" | "replacementFactor" | "lineSizeFactor", number>
>;

function cureOf({ associativityFactor, replacementFactor, lineSizeFactor }: Factors): string {
  const largest = Math.max(associativityFactor, replacementFactor, lineSizeFactor);
  if (largest < NOTABLE_FACTOR) return "No factor is large enough to suggest a change.";
  if (largest === associativityFactor) {
    return "Associativity costs most: data collides in a few sets, so pad or offset the arrays.";
  }
  if (largest === replacementFactor) {
    return "Replacement costs most: data is evicted before it is used again, so tile the loops.";
  }
  return "Line size costs most: little of each line is used, so interchange loops, split records or pack the data.";
}

export function inefficiencyNotes(machine: MachineValues, factors: Factors, isMostlyWide: boolean): string[] {
  const { trafficInefficiency, associativityFactor, replacementFactor, lineSizeFactor } = factors;
  const notes = [
    `L1 moves ${times(trafficInefficiency)} times the bytes of an ideal cache of its size: associativity ${times(associativityFactor)} x replacement ${times(replacementFactor)} x line size ${times(lineSizeFactor)}.`,
    cureOf(factors),
  ];
  if (trafficInefficiency < 1 && lineSizeFactor < 1) {
    notes.push("The ideal cache is a reference, not a bound: it sends an address for every word.");
  }
  if (isMostlyWide) notes.push(wideNote(machine));
  return notes;
}
