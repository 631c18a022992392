import { describe, expect, it } from "vitest";
import { add, combine, fixed, indexAt, scale } from "../../server/src/bind/formula";
import { AccessCounter } from "../../server/src/trace/count";
import { planOf } from "../../server/src/trace/plan";
import { RunEmitter } from "../../server/src/trace/runs";
import { interpret, randomKernel } from "../support/kernels";
import { randomFrom } from "../support/random";

const partsOf = (plan) => plan.nests.flatMap((nest) => nest.body);

function runsOf(plan) {
  const runs = [];
  const sink = {
    beginRun: (trips) => runs.push({ trips, references: [] }),
    addReference: (...reference) => runs.at(-1).references.push(reference),
    repeat: (times, emit) => Array.from({ length: times }, emit),
  };
  new RunEmitter(sink, new Float64Array(plan.depth)).emit(partsOf(plan));
  return runs;
}

const region = { name: "a", origin: "static" };
const read = (offset) => ({
  kind: "access",
  reference: { type: { bytes: 8 } },
  region,
  offset: scale(offset, 8),
});
const loop = (depth, last, ...body) => ({ kind: "loop", depth, first: fixed(0), last, step: 1, body });
const planFor = (nest) => planOf({ regions: [region], nests: [{ status: "analyzed", body: [nest] }] }, 64);
const [i, j, k] = [0, 1, 2].map(indexAt);

describe("runs", () => {
  it("hold the accesses that plain interpretation makes, in its order and within each region's reach", () => {
    for (let seed = 0; seed < 200; seed++) {
      const plan = planOf(randomKernel(randomFrom(seed), 8), 64);
      const expected = [];
      interpret(plan, (site, address, bytes, write) => {
        const { base, reach } = plan.regions.get(plan.sites[site].node.region);
        const isInReach = address >= base + reach[0] && address + bytes - 1 <= base + reach[1];
        expected.push(isInReach ? `${site} ${address} ${bytes} ${write}` : "out of reach");
      });
      const made = runsOf(plan).flatMap(({ trips, references }) =>
        Array.from({ length: trips }, (_, trip) =>
          references.map(
            ([site, base, stride, bytes, write]) => `${site} ${base + trip * stride} ${bytes} ${write}`,
          ),
        ).flat(),
      );
      expect(made.join() === expected.join(), `seed ${seed}`).toBe(true);
    }
  });

  it("stay long where a subscript wraps round", () => {
    const wrapped = combine("%", add(i, fixed(1)), fixed(1000));
    expect(runsOf(planFor(loop(0, fixed(999), read(wrapped)))).map((run) => run.trips)).toEqual([999, 1]);
  });
});

describe("counting accesses", () => {
  it("agrees with plain interpretation", () => {
    for (let seed = 0; seed < 120; seed++) {
      const plan = planOf(randomKernel(randomFrom(seed), 22), 64);
      const expected = plan.sites.map(() => 0);
      interpret(plan, (site) => expected[site]++);
      const counter = new AccessCounter(new Float64Array(plan.depth), 0, plan.sites.length);
      const counts = [...counter.count(partsOf(plan))];
      const [total, expectedTotal] = [counts, expected].map((all) => all.reduce((a, b) => a + b, 0));
      expect(Math.abs(total - expectedTotal), `seed ${seed}`).toBeLessThanOrEqual(0.01 * expectedTotal);
    }
  });

  it("gives a tetrahedron's volume without walking it", () => {
    const n = 100_000;
    const plan = planFor(loop(0, fixed(n - 1), loop(1, i, loop(2, j, read(k)))));
    expect(new AccessCounter(new Float64Array(4)).count(partsOf(plan))[0]).toBe((n * (n + 1) * (n + 2)) / 6);
  });
});
