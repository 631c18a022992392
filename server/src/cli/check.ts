import { type Command, Option } from "commander";
import type { FileReport, Machine } from "../analysis";
import { tuneProcess } from "../runtime/webassembly";
import { workOnFiles } from "./batch";
import { type AnalyzedFile, reportHtml } from "./html";
import { addAnalysisFlags, type AnalysisFlags, filesToAnalyse, requireFunction } from "./options";
import { progressLine } from "./progress";
import { jsonText } from "./printing";
import { complain, EXIT } from "./terminal";
import { fileText, summaryText } from "./text";

interface CheckFlags extends AnalysisFlags {
  readonly format: "text" | "json" | "html";
  readonly failOn?: "warning" | "hint";
}

function fails(files: readonly FileReport[], failOn: CheckFlags["failOn"]): boolean {
  const findings = files.flatMap((file) => file.diagnostics);
  return findings.some(({ severity }) => severity === failOn || failOn === "hint");
}

/** A file names its machine only where its project has another than the first file's. */
function reportJson(reports: readonly FileReport[], machines: readonly Machine[]): string {
  const [machine] = machines;
  const files = reports.map((report, at) =>
    JSON.stringify(machines[at]) === JSON.stringify(machine) ? report : { ...report, machine: machines[at] },
  );
  return jsonText({ machine, files });
}

async function check(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const sources = filesToAnalyse(paths, flags);
  tuneProcess();

  const files: FileReport[] = [];
  const withTexts: AnalyzedFile[] = [];
  const progress = flags.exact || flags.exactCauses ? progressLine() : undefined;
  for await (const result of workOnFiles(sources, { progress }, (text, analyze) => analyze(text))) {
    progress?.clear();
    if ("failure" in result) {
      complain(result.failure);
      process.exitCode = EXIT.error;
      continue;
    }
    files.push(result.value);
    if (flags.format === "html")
      withTexts.push({ text: result.text, options: sources.get(result.path)!, report: result.value });
    if (flags.format === "text") process.stdout.write(fileText(result.value, result.text));
  }
  if (files.length === 0) return;
  requireFunction(flags, paths, files);

  if (fails(files, flags.failOn)) process.exitCode ??= EXIT.findings;
  if (flags.format === "html") return void process.stdout.write(await reportHtml(withTexts));
  const machines = files.map(({ path }) => sources.get(path)!.machine);
  process.stdout.write(flags.format === "json" ? reportJson(files, machines) : summaryText(files, machines));
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report the cache waste of the loops in C and Fortran files")
    .argument("<path...>", "files, or folders to search");
  addAnalysisFlags(command)
    .addOption(
      new Option("--format <format>", "how to print").choices(["text", "json", "html"]).default("text"),
    )
    .addOption(
      new Option("--fail-on <severity>", "exit 1 on a finding this severe or worse").choices([
        "warning",
        "hint",
      ]),
    )
    .action(check);
}
