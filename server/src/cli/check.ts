import { type Command, Option } from "commander";
import type { AnalysisOptions, Machine } from "../analysis";
import { tuneProcess } from "../runtime/webassembly";
import { type Failure, workOnFiles } from "./batch";
import { type Checked, withoutKnown } from "./checked";
import type { Baseline } from "./ci/baseline";
import { filesOfShard, parseShard, type Shard } from "./ci/shard";
import { reportHtml } from "./html";
import { addAnalysisFlags, type AnalysisFlags, filesToAnalyse, requireFunction } from "./options";
import { jsonText } from "./printing";
import { progressLine } from "./progress";
import { complain, EXIT } from "./terminal";
import { baselineText, fileText, summaryText } from "./text";

const FORMATS = ["text", "json", "sarif", "html"] as const;

interface CheckFlags extends AnalysisFlags {
  readonly format: (typeof FORMATS)[number];
  readonly failOn?: "warning" | "hint";
  readonly baseline?: string;
  readonly writeBaseline?: string;
  readonly shard?: Shard;
}

interface Outcome {
  readonly files: readonly Checked[];
  readonly failures: readonly Failure[];
  readonly baseline?: Baseline;
  /** The first file's; for an empty shard, that of the first file in any. */
  readonly machine: Machine;
}

function fails({ files }: Outcome, { failOn, baseline, writeBaseline }: CheckFlags): boolean {
  // A baseline that is only written accepts all that was found.
  if (writeBaseline !== undefined && baseline === undefined) return false;
  const findings = files.flatMap(({ report }) => withoutKnown(report).diagnostics);
  return findings.some(({ severity }) => severity === failOn || failOn === "hint");
}

/** A file names its machine only where its project has another than the first file's. */
function reportJson({ files, machine }: Outcome): string {
  const reports = files.map(({ report, options }) =>
    JSON.stringify(options.machine) === JSON.stringify(machine)
      ? report
      : { ...report, machine: options.machine },
  );
  return jsonText({ machine, files: reports });
}

function closingText({ files, machine, baseline }: Outcome): string {
  const reports = files.map(({ report }) => report);
  const machines = [machine, ...files.map(({ options }) => options.machine)];
  const findings = reports.flatMap(({ diagnostics }) => diagnostics);
  return (
    (baseline ? baselineText(findings, baseline.gone) : "") + summaryText(reports.map(withoutKnown), machines)
  );
}

async function outputOf(outcome: Outcome, { format, shard }: CheckFlags): Promise<string> {
  const { files, failures } = outcome;
  if (format === "sarif") return (await import("./ci/sarif.js")).sarifText(files, failures, shard);
  if (files.length === 0 && failures.length > 0) return "";
  if (format === "html") return reportHtml(files);
  return format === "json" ? reportJson(outcome) : closingText(outcome);
}

/** Text is printed file by file, and so is each failure. */
async function analyseAll(
  sources: ReadonlyMap<string, AnalysisOptions>,
  flags: CheckFlags,
  baseline?: Baseline,
): Promise<Outcome> {
  const files: Checked[] = [];
  const failures: Failure[] = [];
  const share = flags.shard ? filesOfShard(sources, flags.shard) : sources;
  const progress = flags.exact || flags.exactCauses ? progressLine() : undefined;
  for await (const result of workOnFiles(share, { progress }, (text, analyze) => analyze(text))) {
    progress?.clear();
    if ("failure" in result) {
      complain(result.failure);
      failures.push(result);
      continue;
    }
    const { path, text, value } = result;
    const report = baseline?.mark(value, text) ?? value;
    files.push({ report, text, options: sources.get(path)! });
    if (flags.format === "text") process.stdout.write(fileText(withoutKnown(report), text));
  }
  const [{ machine }] = files.length > 0 ? [files[0].options] : sources.values();
  return { files, failures, baseline, machine };
}

async function check(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const sources = filesToAnalyse(paths, flags);
  const scope = { paths, function: flags.function };
  const baseline =
    flags.baseline === undefined
      ? undefined
      : new (await import("./ci/baseline.js")).Baseline(flags.baseline, scope);
  const writeBaseline =
    flags.writeBaseline === undefined
      ? undefined
      : (await import("./ci/baseline.js")).baselineWriter(flags.writeBaseline, scope);
  tuneProcess();

  const outcome = await analyseAll(sources, flags, baseline);
  const reports = outcome.files.map(({ report }) => report);
  // The function may be in another shard.
  if (reports.length > 0 && !flags.shard) requireFunction(flags, paths, reports);
  if (outcome.failures.length > 0) process.exitCode = EXIT.error;
  else if (fails(outcome, flags)) process.exitCode = EXIT.findings;
  await writeBaseline?.(outcome.files);
  process.stdout.write(await outputOf(outcome, flags));
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report the cache waste of the loops in C and Fortran files")
    .argument("<path...>", "files, or folders to search");
  addAnalysisFlags(command)
    .addOption(new Option("--format <format>", "how to print").choices(FORMATS).default("text"))
    .addOption(
      new Option("--fail-on <severity>", "exit 1 on a finding this severe or worse").choices([
        "warning",
        "hint",
      ]),
    )
    .option("--baseline <file>", "the findings in this file are known, and fail nothing")
    .option("--write-baseline <file>", "record the findings as known; those of other files are kept")
    .option("--shard <i/n>", "analyse only the i-th of n shares of the files, as in 2/8", parseShard)
    .action(check);
}
