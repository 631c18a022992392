import { resolve } from "node:path";
import type { Command } from "commander";
import {
  type AnalysisOptions,
  checkedAssumption,
  checkedCondition,
  checkedDefine,
  checkedThreads,
  type FileReport,
  type Machine,
  machineFrom,
  parseCache,
  Projects,
} from "../analysis";
import { InputError } from "../runtime/errors";
import { findSources } from "./paths";

export interface AnalysisFlags {
  readonly function?: string;
  readonly machine?: string;
  readonly cache?: string;
  readonly exact?: boolean;
  readonly exactCauses?: boolean;
  readonly threads?: string;
  readonly I?: readonly string[];
  readonly D?: readonly string[];
  readonly assume?: readonly string[];
  readonly vouch?: readonly string[];
}

export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function addMachineFlags(command: Command, purpose = "the caches to simulate"): Command {
  return command
    .option(
      "--machine <name>",
      `${purpose}: host, a machine file, or a preset that "stridewise machines" lists`,
    )
    .option("--cache <levels>", "size, ways and line of each level, as in L1=32K:8:64,L2=1M:16:64");
}

/** The options of every command that reads source files. */
export function addSourceFlags(command: Command): Command {
  return command
    .option("--function <name>", "only this function, subroutine or program")
    .option("--threads <count>", "threads of OpenMP loops that do not say (default: 4)")
    .option("-I <folder>", "search this folder for included files", collect)
    .option("-D <name[=value]>", "define a macro", collect)
    .option("--assume <name=value>", "give a variable a value", collect);
}

export function addAnalysisFlags(command: Command): Command {
  return addMachineFlags(addSourceFlags(command))
    .option("--exact", "simulate every access, however long that takes")
    .option("--exact-causes", "like --exact, with exact causes of misses too; several times slower")
    .option(
      "--vouch <conditions>",
      "count fixes as safe that need only these, as in no-overlap,reassociation",
      collect,
    );
}

export function givenMachine({ machine, cache }: AnalysisFlags): Machine | undefined {
  const named = machine === undefined ? undefined : machineFrom(machine);
  return cache === undefined ? named : parseCache(cache);
}

function parseAssumption(text: string): [string, number] {
  const match = /^([^=]+)=\s*(\S+)$/.exec(text.trim());
  if (!match) throw new InputError(`bad assumption ${JSON.stringify(text)}: write NAME=VALUE, as in n=4096`);
  return checkedAssumption(match[1].trim(), Number(match[2]));
}

function givenOptions(flags: AnalysisFlags): Partial<AnalysisOptions> {
  return {
    machine: givenMachine(flags),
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

/** The files that the arguments name, each with its options. A mistake in a project's settings stops the run. */
export function filesToAnalyse(paths: readonly string[], flags: AnalysisFlags): Map<string, AnalysisOptions> {
  const given = givenOptions(flags);
  const projects = new Projects((mistake) => {
    throw new InputError(mistake);
  });
  const sources = findSources(paths, (path) => projects.isExcluded(resolve(path)));
  return new Map(sources.map((path) => [path, projects.optionsFor(resolve(path), given)]));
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
