import { randomFrom } from "../../support/random.mjs";
import { modelOf, run } from "../support";

/** 4 B accesses to a cache of 256 B, unless they or the settings say otherwise. */
export function measure(design, accesses, settings = {}, options = {}) {
  const words = accesses.map((each) => ({
    bytes: 4,
    ...(typeof each === "number" ? { address: each } : each),
  }));
  return run(modelOf(design, { L1: "256:1:32", ...settings }, options), words);
}

export const baselineOf = (design, accesses, settings = {}) =>
  measure(design, accesses, settings, { baseline: true });

/** A letter for each access: a spatial, temporal or bypassed miss, or a hit. */
export function outcomes(design, accesses, settings = {}) {
  const counters = { S: "spatialMisses", T: "temporalMisses", B: "bypassedMisses" };
  const after = (length) => measure(design, accesses.slice(0, length), settings).counters;
  return accesses
    .map(
      (_, at) =>
        Object.keys(counters).find((key) => after(at + 1)[counters[key]] > after(at)[counters[key]]) ?? "h",
    )
    .join("");
}

/** A tiny machine, and references that walk, jump and collide in it. Some are wide, unaligned or far above 2^32. */
export function randomCase(seed, length = 400) {
  const random = randomFrom(seed);
  const [lineBytes, ways] = [random.pick([8, 16, 32, 128]), random.pick([1, 1, 2, 3, 12])];
  const bytes = lineBytes * ways * random.pick([2, 3, 4, 8]);
  const [base, span] = [random.pick([0, 2 ** 32 - 256, 2 ** 53 - 2 ** 20]), bytes * random.pick([1, 2, 5])];
  const strideOf = () => random.pick([0, 4, 4, 8, -4, 12, lineBytes, 3 * lineBytes, bytes / 2]);
  const walkers = Array.from({ length: 5 }, () => ({ at: random.between(0, span), stride: strideOf() }));
  const accesses = Array.from({ length }, () => {
    const site = random.between(0, 4);
    const walker = walkers[site];
    if (random.chance(0.08)) walker.stride = strideOf();
    walker.at = random.chance(0.05) ? random.between(0, span) : (walker.at + walker.stride + span) % span;
    const size = random.chance(0.1) ? random.between(1, 3 * lineBytes) : random.pick([1, 4, 4, 8]);
    return { address: base + walker.at, bytes: size, write: random.chance(0.4), site, core: site % 2 };
  });
  const settings = { L1: `${bytes}:${ways}:${lineBytes}`, word: random.pick([4, 4, 8]) };
  return { settings, accesses, bytes, ways, lineBytes };
}

export function blocksOf({ address, bytes }, blockBytes) {
  const [first, last] = [address, address + bytes - 1].map((each) => Math.floor(each / blockBytes));
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}
