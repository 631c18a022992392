// The default mode's time and memory when N grows tenfold.
import { KERNELS } from "../lib/kernels.mjs";
import { check, THREE_LEVELS, writeKernel } from "../lib/measure.mjs";

export default function* growth() {
  for (const name of Object.keys(KERNELS)) {
    const [small, large] = [2000, 20000].map((n) => check(writeKernel(name, n), THREE_LEVELS));
    const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
    yield {
      what: `${name}, N = 2,000 to 20,000`,
      figure: `${time.toFixed(1)}x the time, ${memory.toFixed(1)}x the memory`,
      goal: "2x",
      met: Math.max(time, memory) <= 2,
    };
  }
}
