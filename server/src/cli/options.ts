import type { Command } from "commander";
import {
  type AnalysisOptions,
  checkedAssumption,
  checkedCondition,
  checkedDefine,
  checkedThreads,
  type FileReport,
  machineNamed,
  parseCache,
} from "../analysis";
import { InputError } from "../runtime/errors";

export interface AnalysisFlags {
  readonly function?: string;
  readonly machine: string;
  readonly cache?: string;
  readonly exact?: boolean;
  readonly exactCauses?: boolean;
  readonly threads?: string;
  readonly I?: readonly string[];
  readonly D?: readonly string[];
  readonly assume?: readonly string[];
  readonly vouch?: readonly string[];
}

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** The options of every command that reads source files. */
export function addAnalysisFlags(command: Command): Command {
  return command
    .option("--function <name>", "only this function, subroutine or program")
    .option("--machine <name>", "the caches to simulate: host or generic", "host")
    .option("--cache <levels>", "size, ways and line of each level, as in L1=32K:8:64,L2=1M:16:64")
    .option("--exact", "simulate every access, however long that takes")
    .option("--exact-causes", "like --exact, with exact causes of misses too; several times slower")
    .option("--threads <count>", "threads of OpenMP loops that do not say (default: 4)")
    .option("-I <folder>", "search this folder for included files", collect)
    .option("-D <name[=value]>", "define a macro", collect)
    .option("--assume <name=value>", "give a variable a value", collect)
    .option(
      "--vouch <conditions>",
      "count fixes as safe that need only these, as in no-overlap,reassociation",
      collect,
    );
}

function parseAssumption(text: string): [string, number] {
  const match = /^([^=]+)=\s*(\S+)$/.exec(text.trim());
  if (!match) throw new InputError(`bad assumption ${JSON.stringify(text)}: write NAME=VALUE, as in n=4096`);
  return checkedAssumption(match[1].trim(), Number(match[2]));
}

export function analysisOptions(flags: AnalysisFlags): AnalysisOptions {
  const named = machineNamed(flags.machine);
  return {
    machine: flags.cache === undefined ? named : parseCache(flags.cache),
    function: flags.function,
    exact: flags.exact || flags.exactCauses,
    exactCauses: flags.exactCauses,
    threads: flags.threads === undefined ? undefined : checkedThreads(Number(flags.threads)),
    includePaths: flags.I,
    defines: flags.D?.map(checkedDefine),
    assume: Object.fromEntries((flags.assume ?? []).flatMap((list) => list.split(",")).map(parseAssumption)),
    vouch: flags.vouch?.flatMap((list) => list.split(",")).map((name) => checkedCondition(name.trim())),
  };
}

export function requireFunction(
  flags: AnalysisFlags,
  paths: readonly string[],
  files: readonly FileReport[],
): void {
  if (flags.function === undefined || files.some((file) => file.nests.length > 0)) return;
  throw new InputError(
    `no function named ${JSON.stringify(flags.function)} has a loop in ${paths.join(", ")}`,
  );
}
