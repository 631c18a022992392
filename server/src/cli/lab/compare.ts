import { compare, mixedWorkload, type Workload } from "../../lab";
import { InputError } from "../../runtime/errors";
import { avoidOptimisingGrammars } from "../../runtime/webassembly";
import { jsonText } from "../printing";
import { progressLine } from "../progress";
import { complain } from "../terminal";
import { comparisonCsv, comparisonText } from "./comparison-text";
import { choiceOf, type LabFlags, workloadOf } from "./inputs";

interface CompareFlags extends LabFlags {
  readonly format: "text" | "table" | "json" | "csv";
  readonly counters?: boolean;
}

/** A function may make 10^12 accesses from a few lines, while a trace is as long as its maker wanted. */
const FUNCTION_ACCESSES = 50e6;
const MOST_DETAILED = 3;

export async function runCompare(inputs: readonly string[], flags: CompareFlags): Promise<void> {
  if (inputs.filter((input) => input === "-").length > 1)
    throw new InputError("standard input can be read only once");
  const choice = await choiceOf(flags);
  avoidOptimisingGrammars();
  const parts: Workload[] = [];
  for (const input of inputs) parts.push(await workloadOf(input, flags));
  const workload = mixedWorkload(parts);
  const isBounded = !flags.exact && parts.some((part) => part.subject);
  const progress = progressLine();
  const comparison = await compare(workload, {
    ...choice,
    mostAccesses: choice.mostAccesses ?? (isBounded ? FUNCTION_ACCESSES : undefined),
    onProgress: (share) => progress?.show(workload.name, { share }),
  }).finally(() => progress?.clear());

  if (flags.format === "json") process.stdout.write(jsonText(comparison));
  else if (flags.format === "csv") {
    process.stdout.write(comparisonCsv(comparison));
    comparison.assumptions.forEach(complain);
    for (const { name, reason } of comparison.skipped) complain(`${name} was not run: ${reason}`);
  } else
    process.stdout.write(
      comparisonText(comparison, flags.counters ?? comparison.designs.length <= MOST_DETAILED),
    );
}
