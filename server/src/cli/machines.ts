import { type Command, Option } from "commander";
import { formatCache, formatMachineFile, MACHINE_PRESETS, machineFrom, machineNamed } from "../analysis";
import { jsonText, tableText } from "./printing";

function listText(): string {
  const rows = [machineNamed("host"), ...MACHINE_PRESETS].map((machine) => [
    machine.name,
    formatCache(machine),
    machine.description ?? "",
  ]);
  const table = tableText([["Machine", "Caches", "Describes"], ...rows]);
  return `${table}\n\`stridewise machines NAME > my.machine.json\` writes a machine file to start from.\n`;
}

function printMachines(name: string | undefined, { format }: { readonly format: "text" | "json" }): void {
  if (name !== undefined) process.stdout.write(formatMachineFile(machineFrom(name)));
  else if (format === "text") process.stdout.write(listText());
  else process.stdout.write(jsonText({ host: machineNamed("host"), machines: MACHINE_PRESETS }));
}

export function addMachinesCommand(program: Command): void {
  program
    .command("machines")
    .description("list the machines, or print one as a machine file")
    .argument("[name]", "host, a preset or a machine file")
    .addOption(
      new Option("--format <format>", "how to print the list").choices(["text", "json"]).default("text"),
    )
    .action(printMachines);
}
