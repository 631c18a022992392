// What the files in papers/ measure with.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const { compare, functionWorkload, machineNamed, mixedWorkload } = createRequire(import.meta.url)(
  "../../dist/library.js",
);

export const COMMON = ["product", "transpose", "stencil", "matvec", "records", "gather"];

/** `name` is one of `COMMON`, or `FILE:FUNCTION` for another file in kernels/. */
export function workloadOf(name) {
  const [file, routine] = name.includes(":") ? name.split(":") : ["common.c", name];
  const path = join(import.meta.dirname, "kernels", file);
  const source = { path, text: readFileSync(path, "utf8") };
  return functionWorkload(source, { machine: machineNamed("generic"), function: routine });
}

/** The results of some designs, by name, on one kernel or on a list of them as a mix. */
export async function measure(kernels, designs, set = {}) {
  const workload = mixedWorkload(await Promise.all([kernels].flat().map(workloadOf)));
  const { accesses, designs: results, skipped } = await compare(workload, { designs, set });
  if (skipped.length > 0) throw new Error(`${skipped[0].name}: ${skipped[0].reason}`);
  return Object.fromEntries(results.map((result) => [result.name, { ...result, accesses }]));
}

/** `measure` on each kernel, as a list of `{ kernel, ...results }`. */
export async function measureEach(kernels, designs, set) {
  const results = [];
  for (const kernel of kernels) {
    const label = [kernel].flat().map((name) => name.split(":").at(-1));
    results.push({ kernel: label.join(" + "), ...(await measure(kernel, designs, set)) });
  }
  return results;
}

export const percent = (share) => `${Math.round(100 * share)}%`;

/** As in `-73%` or `+5%`. */
export function change(after, before) {
  const points = before === after ? 0 : Math.round(100 * (after / before - 1));
  return `${points > 0 ? "+" : ""}${points}%`;
}

/** As in `product -73%, stencil 0%`. */
export const listed = (results, figure) => results.map((each) => `${each.kernel} ${figure(each)}`).join(", ");
