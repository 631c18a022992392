// The commands of the cache laboratory. What they do is loaded only when one of them runs.
import { type Command, Option } from "commander";
import { addMachineFlags, addSourceFlags, collect } from "../options";

const format = (...formats: string[]): Option =>
  new Option("--format <format>", "how to print").choices(formats).default("text");

const MAX_ACCESSES = "--max-accesses <count>";
const SET = "--set <name=value>";
const SETTING = "set a parameter, as in amoeba.slots=36, or L1=16K:4:64 for every design";

export function addLabCommands(program: Command): void {
  const compare = program
    .command("compare")
    .description("run a function or a trace through cache designs, each beside its own baseline")
    .argument("<file...>", "C or Fortran files, traces, or - for standard input; several run as a mix")
    .option("--design <names>", "designs, modules that export one, or all (the default)", collect)
    .option(SET, SETTING, collect);
  addMachineFlags(addSourceFlags(compare), "the caches to use in place of each paper's")
    .option(MAX_ACCESSES, "stop after so many accesses (default: 50000000 of a function, and all of a trace)")
    .option("--exact", "simulate every access, however long that takes")
    .option("--counters", "print every counter; the default for up to three designs")
    .addOption(format("text", "table", "json", "csv"))
    .action(async (paths, flags) => (await import("./compare.js")).runCompare(paths, flags));

  const simulate = program
    .command("simulate")
    .description("run a din or Lackey trace, plain or gzipped, through caches or a design")
    .argument("<trace>", "a file, or - for standard input");
  addMachineFlags(simulate)
    .option("--design <name>", "a design, or a module that exports one", collect)
    .option(SET, SETTING, collect)
    .option("--sample-sets <n>", "simulate one set in n")
    .option(
      "--sample-time <window:period>",
      "simulate a window of accesses in each period, as in 100000:1000000",
    )
    .option(MAX_ACCESSES, "stop after so many accesses")
    .option("--exact", "simulate every access (the default)")
    .addOption(format("text", "json"))
    .action(async (path, flags) => (await import("./simulate.js")).runSimulate(path, flags));

  const trace = program
    .command("trace")
    .description("write a function's accesses in Dinero's din format")
    .argument("<file>", "a C or Fortran file");
  addMachineFlags(addSourceFlags(trace), "the caches whose lines arrays are aligned to")
    .option("--extended", "write the extended format, which has sizes")
    .option(MAX_ACCESSES, "stop after so many accesses")
    .option("--exact", "write every access (the default)")
    .action(async (path, flags) => (await import("./trace.js")).runTrace(path, flags));

  program
    .command("designs")
    .description("list the cache designs, or the parameters of some")
    .argument("[name...]", "designs, or modules that export one")
    .addOption(format("text", "json"))
    .action(async (names, flags) => (await import("./designs.js")).runDesigns(names, flags));
}
