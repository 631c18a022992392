// A user's program. The installed package's types must be enough to compile it.
import { analyze, applyEdits, compare, defineDesign, functionWorkload, integerParameter } from "stridewise";
import type { FileReport } from "stridewise";

const report: FileReport = await analyze("a.c", { cache: "L1=32K:8:64", exact: true });
const [nest] = report.nests;
const misses: number = nest.status === "analyzed" ? nest.levels.L1.misses : nest.reason.length;

const counter = defineDesign({
  name: "counter",
  summary: "Misses every time",
  paper: "none",
  level: "L1",
  parameters: { line: integerParameter(64, "Bytes in the line") },
  create: ({ line }) => model(line),
  baseline: { label: "one word", create: () => model(8) },
});

function model(line: number) {
  let misses = 0;
  return {
    access: () => void misses++,
    finish: () => ({
      misses,
      bytes: misses * line,
      stallCycles: 0,
      levels: { L1: { misses } },
      counters: {},
    }),
  };
}

const comparison = await compare(await functionWorkload("a.c"), { designs: [counter] });
const [design] = comparison.designs;

// @ts-expect-error: the options are typed.
export const wrong = () => analyze("a.c", { threads: "four" });

export const result = {
  misses,
  bytes: "bytes" in design ? design.bytes : undefined,
  fix: (text: string): string => applyEdits(text, report.diagnostics[0].fixes[0].edits),
};
