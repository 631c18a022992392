import { realpathSync } from "node:fs";
import type { Command } from "commander";
import { applyFixes, crashReason, type Diagnostic, type Fixed, type FixPolicy } from "../analysis";
import { counted } from "../lsp/figures";
import { tuneProcess } from "../runtime/webassembly";
import { workOnFiles } from "./batch";
import { addAnalysisFlags, type AnalysisFlags, filesToAnalyse, requireFunction } from "./options";
import { progressLine } from "./progress";
import { changeOf, replaceFile } from "./replace";
import { complain, EXIT, printable } from "./terminal";

interface FixFlags extends AnalysisFlags, FixPolicy {
  readonly write?: boolean;
}

/** Standard output carries nothing but the patch. */
function tell(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

/** A file that is reached by several links is fixed once. */
function distinctFiles<Options>(files: ReadonlyMap<string, Options>): Map<string, Options> {
  const named = [...files].map((file) => {
    try {
      return [realpathSync(file[0]), file] as const;
    } catch {
      return [file[0], file] as const;
    }
  });
  return new Map(new Map(named).values());
}

async function deliver(path: string, original: string, fixed: Fixed, flags: FixFlags): Promise<void> {
  if (fixed.applied.length === 0) return;
  const change = changeOf(path, original, fixed.text);
  if (flags.write) {
    replaceFile(path, change);
  } else {
    const { patchBytes, patchText } = await import("./patch.js");
    process.stdout.write((process.stdout.isTTY ? patchText : patchBytes)(path, change));
  }
  for (const { function: routine, fix } of fixed.applied) {
    tell(`${path}: in \`${routine}\`: ${fix.safe ? "" : "not proved safe: "}${fix.title}`);
  }
  if (!fixed.isSettled) tell(`${path}: stopped at the limit of passes; another run may fix more`);
}

/** Says which options would fix the findings that are left. */
function offers(findings: readonly Diagnostic[], { unsafe, hints }: FixPolicy): string[] {
  const counts = new Map<string, number>();
  for (const { severity, fixes } of findings.filter(({ fixes }) => fixes.length > 0)) {
    const missing = [!unsafe && !fixes[0].safe && "--unsafe", !hints && severity === "hint" && "--hints"];
    const options = missing.filter(Boolean).join(" ");
    if (options) counts.set(options, (counts.get(options) ?? 0) + 1);
  }
  return [...counts].map(
    ([options, count]) => `With ${options}, ${counted(count, "more finding")} can be fixed.`,
  );
}

function summary(files: readonly Fixed[], flags: FixFlags): string {
  const changed = files.filter(({ applied }) => applied.length > 0);
  const fixes = counted(changed.flatMap(({ applied }) => applied).length, "fix", "fixes");
  const outcome = flags.write ? "applied" : "shown; apply with --write";
  const done =
    changed.length > 0 ? `${fixes} in ${counted(changed.length, "file")} ${outcome}.` : "No fix to apply.";
  const findings = files.flatMap(({ report }) => report.diagnostics);
  return [done, ...offers(findings, flags)].join(" ");
}

async function fix(paths: readonly string[], flags: FixFlags): Promise<void> {
  const sources = distinctFiles(filesToAnalyse(paths, flags));
  tuneProcess();

  const files: Fixed[] = [];
  const progress = flags.exact || flags.exactCauses ? progressLine() : undefined;
  const results = workOnFiles(sources, { progress, remember: true }, (text, analyze) =>
    applyFixes(text, flags, analyze),
  );
  const fail = (reason: string): void => {
    complain(reason);
    process.exitCode = EXIT.error;
  };
  for await (const result of results) {
    progress?.clear();
    if ("failure" in result) {
      fail(result.failure);
      continue;
    }
    await deliver(result.path, result.text, result.value, flags).then(
      () => files.push(result.value),
      (error: unknown) => fail(crashReason(error)),
    );
  }
  if (files.length === 0) return;
  requireFunction(
    flags,
    paths,
    files.map(({ report }) => report),
  );
  tell(summary(files, flags));
}

export function addFixCommand(program: Command): void {
  const command = program
    .command("fix")
    .description("print the best safe fixes as a patch, or apply them")
    .argument("<path...>", "files, or folders to search")
    .option("--write", "change the files, in place of printing a patch")
    .option("--unsafe", "admit fixes that are not proved safe")
    .option("--hints", "fix hints as well as warnings");
  addAnalysisFlags(command).action(fix);
}
