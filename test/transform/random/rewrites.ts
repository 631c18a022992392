import { evidenceOf } from "../../../server/src/advice/evidence";
import { parseCache } from "../../../server/src/analysis";
import { simulationOf } from "../../../server/src/analysis/profiler";
import { openWorkbench } from "../../../server/src/analysis/workbench";
import { applyEdits } from "../../../server/src/program/span";
import { TRANSFORMS } from "../../../server/src/transform";

/** So small that the kernels waste them in every way, which invites every transform. */
const CACHES = ["L1=512:2:32,L2=4K:4:32", "L1=1K:2:64,L2=8K:4:64", "L1=2K:4:64,L2=8K:4:64"];

const MOST_PASSES = 3;

/** The only other file is the driver, which knows nothing of the arrays. */
const holds = ({ kind }) => kind === "private-layout";

/** Every distinct text that a safe rewrite of the kernel gives, whether or not it pays. */
async function rewritesOf(path, text, cache) {
  const options = { machine: parseCache(cache), assume: { n: 36, m: 36 } };
  const bench = await openWorkbench({ path, text }, options, {});
  const { program, bind } = bench.read(text);
  const routine = program.routines.find(({ name }) => name.startsWith("kernel"));
  const kernel = bind(routine);
  const evidence = evidenceOf(simulationOf(kernel, bench, { precision: "rough" }).run());
  const rewrites = kernel.nests
    .filter(({ status }) => status === "analyzed")
    .flatMap(({ source: nest }) =>
      TRANSFORMS.flatMap((each) => each.consider({ program, routine, nest, evidence })),
    )
    .filter((verdict) => verdict.kind === "rewrite" && verdict.conditions.every(holds))
    .map(({ transform, title, edits, conditions }) => ({
      transform,
      title,
      isVouched: conditions.length > 0,
      text: applyEdits(text, edits),
    }));
  return [...new Map(rewrites.map((rewrite) => [rewrite.text, rewrite])).values()];
}

/** The same, followed by the rewrites of one of them, and so on, as in the passes of the fix command. */
export async function safeRewrites(path, text, random) {
  const found = new Map();
  let start = { text };
  for (let pass = 0; start && pass < MOST_PASSES; pass++) {
    const { title: earlier, isVouched } = start;
    const fresh = (await rewritesOf(path, start.text, random.pick(CACHES)))
      .filter((each) => each.text !== text && !found.has(each.text))
      .map((each) =>
        earlier
          ? { ...each, title: `${earlier}; ${each.title}`, isVouched: isVouched || each.isVouched }
          : each,
      );
    for (const each of fresh) found.set(each.text, each);
    start = random.chance(0.5) && fresh.length > 0 && random.pick(fresh);
  }
  return [...found.values()];
}
