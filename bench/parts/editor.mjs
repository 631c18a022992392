// From an edit to fresh diagnostics on a warm server, as a share of Cachegrind's time on a matrix product.
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { startEditor } from "../lib/editor.mjs";
import { KERNELS, manyFunctions, programOf } from "../lib/kernels.mjs";
import { cachegrind, median, scratch, writeKernel } from "../lib/measure.mjs";

const EDITS = 3;

/** A subject's `textAt(edit)` has other sizes for each edit, so that no kept result hides the work. */
function ownSubjects() {
  return Object.entries(KERNELS).map(([name, { large }]) => ({
    path: join(scratch, `${name}.c`),
    textAt: (edit) => programOf(name, large + 2 * edit),
  }));
}

/** Each edit takes a few trips off one of the kernel's loops, so that the whole kernel is simulated again. */
function polybenchSubjects(folder) {
  const sources = readdirSync(folder, { recursive: true }).filter(
    (file) => basename(file) === `${basename(dirname(file))}.c`,
  );
  if (sources.length === 0) throw new Error(`no PolyBench kernels in ${folder}`);
  return sources.map((file) => {
    const path = resolve(folder, file);
    const text = readFileSync(path, "utf8");
    const bound = /(#pragma scop[^]*?for\s*\([^)]*?)(_PB_\w+)/;
    if (!bound.test(text)) throw new Error(`no loop bound to edit in ${path}`);
    return { path, textAt: (edit) => text.replace(bound, `$1($2 - ${2 * edit})`) };
  });
}

/** For each subject, the median of its edits. All are opened first, which warms the server. */
async function timesOf(subjects, settings) {
  const editor = await startEditor(settings);
  for (const { path, textAt } of subjects) await editor.write(path, textAt(0));
  const times = [];
  for (const { path, textAt } of subjects) {
    const edits = [];
    for (let edit = 1; edit <= EDITS; edit++) edits.push(await editor.write(path, textAt(edit)));
    const [first, final] = ["first", "final"].map((stage) => median(edits.map((each) => each[stage])));
    times.push({ name: basename(path, ".c"), first, final });
  }
  await editor.stop();
  return times;
}

export default async function* editor({ polybench }) {
  const subjects = polybench ? polybenchSubjects(polybench) : ownSubjects();
  const times = await timesOf(subjects, polybench && { includePaths: [resolve(polybench, "utilities")] });
  const [long] = await timesOf([
    { path: join(scratch, "long.c"), textAt: (edit) => manyFunctions(500, 600 + edit) },
  ]);

  const peerMs = 1000 * cachegrind(writeKernel("product-ikj", 1100)).seconds;
  const share = (ms) => `1/${Math.round(peerMs / ms)} (${Math.round(ms)} ms)`;
  const against = (ms, parts) => ({ figure: share(ms), goal: `1/${parts}`, met: ms <= peerMs / parts });
  yield { what: "Cachegrind on product-ikj, N = 1,100", figure: `${(peerMs / 1000).toFixed(1)} s` };
  for (const [stage, label] of [
    ["first", "Edit to diagnostics"],
    ["final", "Edit to scored fixes"],
  ]) {
    const row = (ms, parts) => (stage === "first" ? against(ms, parts) : { figure: share(ms) });
    const [worst] = times.toSorted((a, b) => b[stage] - a[stage]);
    yield {
      what: `${label}, median of ${times.length} kernels`,
      ...row(median(times.map((each) => each[stage])), 300),
    };
    yield { what: `${label}, worst (${worst.name})`, ...row(worst[stage], 75) };
    yield { what: `${label}, 500 functions in 5,000 lines`, figure: share(long[stage]) };
  }
}
