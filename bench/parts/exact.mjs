// `--exact` against Cachegrind: processor time of the whole command.
import { KERNELS } from "../lib/kernels.mjs";
import { cachegrind, check, TWO_LEVELS, writeKernel } from "../lib/measure.mjs";

/** The program's start and its registers spilled to the stack add a few misses. */
const TOLERANCE = 0.02;

export default function* exact() {
  const ratios = [];
  for (const [name, { exact: n }] of Object.entries(KERNELS).filter(([, kernel]) => kernel.exact)) {
    const file = writeKernel(name, n);
    const [peer, own] = [cachegrind(file), check(file, TWO_LEVELS, "--exact")];
    if (Math.abs(own.misses / peer.misses - 1) > TOLERANCE) {
      throw new Error(`${name} has ${own.misses} L1 misses, and ${peer.misses} in Cachegrind`);
    }
    const ratio = peer.seconds / own.seconds;
    ratios.push(ratio);
    const figure = `${ratio.toFixed(1)}x Cachegrind's speed (${own.seconds.toFixed(2)} s)`;
    yield { what: `${name}, N = ${n}`, figure, goal: "2x", met: ratio >= 2 };
  }
  const mean = ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
  yield { what: "Geometric mean", figure: `${mean.toFixed(1)}x`, goal: "5x", met: mean >= 5 };
}
