import { languageOf, machineNamed } from "../../analysis";
import {
  compare,
  simulate,
  type Simulated,
  type SimulateOptions,
  traceWorkload,
  type Workload,
} from "../../lab";
import { count, counted, machineLabel, missCount, percent } from "../../lsp/figures";
import { InputError } from "../../runtime/errors";
import { givenMachine } from "../options";
import { jsonText, tableText } from "../printing";
import { detailText, sentencesText } from "./comparison-text";
import { choiceOf, type LabFlags, mostAccessesOf, parseCount } from "./inputs";

interface SimulateFlags extends LabFlags {
  readonly format: "text" | "json";
  readonly sampleSets?: string;
  readonly sampleTime?: string;
}

function parseWindows(text: string): SimulateOptions["sampleTime"] {
  const counts = text.split(":").map((part) => parseCount(part, "each part of --sample-time"));
  const [length, period] = counts;
  if (counts.length === 2 && length <= period) return { length, period };
  throw new InputError("--sample-time takes WINDOW:PERIOD, with a window no longer than the period");
}

function levelsText({ accesses, levels }: Pick<Simulated, "accesses" | "levels">): string {
  const rows = Object.entries(levels).map(([name, level]) => [
    name,
    missCount(level),
    percent(level.misses, accesses),
  ]);
  return tableText([["Level", "Misses", "Of accesses"], ...rows], [1, 2]);
}

function simulatedText(result: Simulated): string {
  const { workload, accesses, simulated, method, machine, notes } = result;
  const how = method === "exact" ? "exact" : `estimated from ${count(simulated)} of them, with 90% intervals`;
  const heading = `${workload}: ${counted(accesses, "access", "accesses")} (${how})`;
  return [
    sentencesText([heading, ...notes]),
    levelsText(result),
    sentencesText([`Machine: ${machineLabel(machine)}`]),
  ].join("\n");
}

async function designText(workload: Workload, flags: SimulateFlags): Promise<string> {
  if (flags.sampleSets ?? flags.sampleTime) {
    throw new InputError("a design cannot be sampled, as its tables span sets and time: try --max-accesses");
  }
  const choice = await choiceOf(flags);
  if (choice.designs?.length !== 1 || choice.designs[0] === "all") {
    throw new InputError("simulate takes one design; compare takes several");
  }
  const { accesses, assumptions, designs } = await compare(workload, choice);
  const [design] = designs;
  const levels = Object.fromEntries(
    Object.entries(design.levels).map(([name, { misses }]) => [name, { misses, low: misses, high: misses }]),
  );
  if (flags.format === "json") {
    return jsonText({
      workload: workload.name,
      method: "exact",
      accesses,
      levels,
      notes: assumptions,
      design,
    });
  }
  const heading = `${workload.name}: ${counted(accesses, "access", "accesses")} (exact)`;
  return [
    sentencesText([heading, ...assumptions]),
    levelsText({ accesses, levels }),
    detailText(design),
  ].join("\n");
}

export async function runSimulate(path: string, flags: SimulateFlags): Promise<void> {
  if (languageOf(path))
    throw new InputError(`${path} is source code: \`stridewise trace\` makes a trace of it`);
  const workload = traceWorkload(path);
  if (flags.design) return void process.stdout.write(await designText(workload, flags));
  if (flags.set) throw new InputError("--set needs a --design");
  const { sampleSets, sampleTime } = flags;
  if (flags.exact && (sampleSets ?? sampleTime)) throw new InputError("a sample cannot be --exact");
  const result = await simulate(workload, {
    machine: givenMachine(flags) ?? machineNamed("host"),
    sampleSets: sampleSets === undefined ? undefined : parseCount(sampleSets, "--sample-sets"),
    sampleTime: sampleTime === undefined ? undefined : parseWindows(sampleTime),
    mostAccesses: mostAccessesOf(flags),
  });
  process.stdout.write(flags.format === "json" ? jsonText(result) : simulatedText(result));
}
