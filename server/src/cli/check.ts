import { type Command, Option } from "commander";
import type { FileReport } from "../analysis";
import { tuneProcess } from "../runtime/webassembly";
import { workOnFiles } from "./batch";
import { addAnalysisFlags, type AnalysisFlags, analysisOptions, requireFunction } from "./options";
import { findSources } from "./paths";
import { progressLine } from "./progress";
import { complain, EXIT } from "./terminal";
import { fileText, summaryText } from "./text";

interface CheckFlags extends AnalysisFlags {
  readonly format: "text" | "json";
  readonly failOn?: "warning" | "hint";
}

const JSON_VERSION = 1;

function fails(files: readonly FileReport[], failOn: CheckFlags["failOn"]): boolean {
  const findings = files.flatMap((file) => file.diagnostics);
  return findings.some(({ severity }) => severity === failOn || failOn === "hint");
}

async function check(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const options = analysisOptions(flags);
  const sources = findSources(paths);
  tuneProcess();

  const files: FileReport[] = [];
  const progress = options.exact ? progressLine() : undefined;
  for await (const result of workOnFiles(sources, { options, progress }, (text, analyze) => analyze(text))) {
    progress?.clear();
    if ("failure" in result) {
      complain(result.failure);
      process.exitCode = EXIT.error;
      continue;
    }
    files.push(result.value);
    if (flags.format === "text") process.stdout.write(fileText(result.value, result.text));
  }
  if (files.length === 0) return;
  requireFunction(flags, paths, files);

  if (fails(files, flags.failOn)) process.exitCode ??= EXIT.findings;
  const { machine } = options;
  process.stdout.write(
    flags.format === "json"
      ? `${JSON.stringify({ version: JSON_VERSION, machine, files }, undefined, 2)}\n`
      : summaryText(files, machine),
  );
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report the cache waste of the loops in C and Fortran files")
    .argument("<path...>", "files, or folders to search");
  addAnalysisFlags(command)
    .addOption(new Option("--format <format>", "how to print").choices(["text", "json"]).default("text"))
    .addOption(
      new Option("--fail-on <severity>", "exit 1 on a finding this severe or worse").choices([
        "warning",
        "hint",
      ]),
    )
    .action(check);
}
