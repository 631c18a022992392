import { describe, expect, test } from "vitest";
import { parseCache } from "../../server/src/analysis";
import { simulate } from "../../server/src/lab";
import { range, repeated } from "../designs/support";
import { randomFrom } from "../support/random.mjs";
import { workloadOf } from "./support";

const machine = parseCache("L1=6K:3:32,L2=48K:6:64");
const levelsOf = async (addresses, options = {}) =>
  (await simulate(workloadOf(addresses), { machine, ...options })).levels;

/** A hot part, a stream and scattered reads, in random shares. */
function mixedTrace(seed, length) {
  const random = randomFrom(seed);
  const [hotShare, hotWords, coldWords] = [
    random.next(),
    random.between(100, 4000),
    random.between(8000, 50_000),
  ];
  return range(length).map((at) => {
    if (random.chance(hotShare)) return 8 * random.between(0, hotWords);
    return 2 ** 40 + 8 * (random.chance(0.5) ? at : random.between(0, coldWords));
  });
}

/** Each set is a list, the most recent line last. */
function missedBy(addresses, { bytes, ways, lineBytes }) {
  const sets = range(bytes / ways / lineBytes).map(() => []);
  return addresses.filter((address) => {
    const line = Math.floor(address / lineBytes);
    const set = sets[line % sets.length];
    const at = set.indexOf(line);
    if (at >= 0 || set.length === ways) set.splice(Math.max(at, 0), 1);
    set.push(line);
    return at < 0;
  });
}

test("the misses are those of lists in LRU order", async () => {
  for (let seed = 0; seed < 10; seed++) {
    const trace = mixedTrace(seed, 20_000);
    const first = missedBy(trace, machine.levels[0]);
    const { L1, L2 } = await levelsOf(trace);
    expect([L1.misses, L2.misses]).toEqual([first.length, missedBy(first, machine.levels[1]).length]);
  }
});

test("a victim level adds its size to the one above", async () => {
  const { levels, ...rest } = parseCache("L1=1K:2:64,L2=2K:4:64");
  const sweeps = repeated(3, range(48, 64));
  const victim = { ...rest, levels: [levels[0], { ...levels[1], inclusion: "victim" }] };
  expect((await levelsOf(sweeps, { machine: victim })).L2.misses).toBe(48);
  expect((await levelsOf(sweeps, { machine: { ...rest, levels } })).L2.misses).toBe(3 * 48);
});

test("an access that straddles two lines misses once, and fetches both", async () => {
  expect((await levelsOf([28, 0, 32])).L1.misses).toBe(1);
});

describe.each([
  ["set", { sampleSets: 4 }],
  ["time", { sampleTime: { length: 1000, period: 2500 } }],
])("a %s sample", (_, options) => {
  test("has intervals that cover the truth, and is usually close in the first level", async () => {
    let covered = 0;
    const errors = [];
    for (let seed = 0; seed < 100; seed++) {
      const trace = mixedTrace(seed, 80_000);
      const [truth, sample] = [await levelsOf(trace), await levelsOf(trace, options)];
      for (const name of ["L1", "L2"]) {
        covered += Number(sample[name].low <= truth[name].misses && truth[name].misses <= sample[name].high);
      }
      errors.push(Math.abs(sample.L1.misses / truth.L1.misses - 1));
    }
    expect(covered).toBeGreaterThanOrEqual(0.85 * 200);
    expect(errors.sort((a, b) => a - b)[50]).toBeLessThan(0.05);
  });
});

test("a set sample that a stride passes by does not claim to be sure", async () => {
  for (let set = 0; set < 32; set++) {
    const { L1 } = await levelsOf(repeated(8, range(64, 2048, 64 * set)), { sampleSets: 8 });
    expect([L1.low <= 512, L1.high >= 512]).toEqual([true, true]);
  }
});

test.each([
  [{ sampleSets: 32 }, "at most one in 16"],
  [{ sampleTime: { length: 500, period: 500 } }, "before its first window"],
  [{ sampleSets: 2, sampleTime: { length: 1, period: 2 } }, "not both"],
])("%j is refused", async (options, message) => {
  await expect(levelsOf(range(100), options)).rejects.toThrow(message);
});
