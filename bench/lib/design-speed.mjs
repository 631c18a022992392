// Prints one design's speed on each common kernel, as a share of a plain cache's.
import { createRequire } from "node:module";
import { COMMON, workloadOf } from "../claims/measure.mjs";

const { designNamed, valuesOf, WRITE } = createRequire(import.meta.url)("../../dist/library.js");

const RUNS = 3;

/** 32 KB, 8 ways, 64 B lines. Each set is kept in order, the most recent line first. */
function plainCache() {
  const lines = new Float64Array(512).fill(-1);
  let misses = 0;
  return {
    access(address) {
      const line = Math.floor(address / 64);
      const first = 8 * (line & 63);
      let at = first;
      while (at < first + 7 && lines[at] !== line) at++;
      if (lines[at] !== line) misses++;
      for (; at > first; at--) lines[at] = lines[at - 1];
      lines[first] = line;
    },
    finish: () => ({ misses }),
  };
}

function simulate(model, batches) {
  for (const { length, addresses, bytes, kinds, sites } of batches) {
    for (let at = 0; at < length; at++)
      model.access(addresses[at], bytes[at], kinds[at] === WRITE, sites[at], 0);
  }
  model.finish();
}

function leastSeconds(work) {
  const times = Array.from({ length: RUNS }, () => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return user + system;
  });
  return Math.min(...times) / 1e6;
}

const design = designNamed(process.argv[2]);
const values = valuesOf(design);
const shares = {};
for (const kernel of COMMON) {
  const workload = await workloadOf(kernel);
  // Made beforehand, so that the time to make the accesses flatters no design.
  const batches = Array.from(workload.open(), (batch) => structuredClone(batch));
  const plain = leastSeconds(() => simulate(plainCache(), batches));
  const own = leastSeconds(() =>
    design.runFunction
      ? design.runFunction(values, { ...workload.subject, mostAccesses: Infinity, checkpoint() {} })
      : simulate(design.create(values, workload), batches),
  );
  shares[kernel] = plain / own;
}
console.log(JSON.stringify(shares));
