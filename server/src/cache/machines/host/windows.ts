import type { Geometry } from "../geometry";
import { presetFor } from "./models";
import type { Cpu, Description, System } from "./system";

/** It prints the cores of each socket, then the level, kilobytes and associativity code of each cache. */
const QUERY = [
  "Get-CimInstance Win32_Processor | ForEach-Object { 'cores', $_.NumberOfCores -join ' ' }",
  "Get-CimInstance Win32_CacheMemory | ForEach-Object { 'cache', $_.Level, $_.InstalledSize, $_.Associativity -join ' ' }",
].join("; ");

/** WMI's codes. Firmware that has no code for its ways gives another. */
const WAYS: Readonly<Record<number, number>> = { 4: 2, 5: 4, 7: 8, 8: 16 };
const [SECONDARY, TERTIARY] = [4, 5];

function cpuOf({ env }: System): Cpu {
  const [, family, model, vendor] =
    /Family (\d+) Model (\d+) .*, (\w+)/.exec(env.PROCESSOR_IDENTIFIER ?? "") ?? [];
  return { vendor, family: Number(family), model: Number(model) };
}

/** WMI gives totals for a socket. Its L1 adds code to data, and so tells nothing. */
function cachesOf(system: System): Description["levels"] {
  const root = system.env.SystemRoot ?? "";
  if (!/^[A-Za-z]:\\/.test(root)) return undefined;
  const folder = `${root}\\System32\\WindowsPowerShell\\v1.0`;
  const output = system.run(
    `${folder}\\powershell.exe`,
    ["-NoProfile", "-NonInteractive", "-Command", QUERY],
    folder,
  );
  const sockets = [...output.matchAll(/^cores (\d+)/gm)].map(([, cores]) => Number(cores));
  const caches = [...output.matchAll(/^cache (\d+) (\d+) (\d+)/gm)].map((match) =>
    match.slice(1).map(Number),
  );
  function levelOf(code: number, sharers: number): Partial<Geometry> | undefined {
    const own = caches.filter(([level]) => level === code);
    // A hybrid processor lists a cache for each kind of core, and not how many cores share it.
    if (own.length === 0 || own.length !== sockets.length) return undefined;
    const [[, kilobytes, associativity]] = own;
    return { bytes: (1024 * kilobytes) / sharers, ways: WAYS[associativity] };
  }
  return [undefined, levelOf(SECONDARY, sockets[0]), levelOf(TERTIARY, 1)];
}

export function describeWindows(system: System): Description {
  const cpu = cpuOf(system);
  // PowerShell is slow to start, and knows less than a preset does.
  return { cpu, levels: presetFor(cpu) ? undefined : cachesOf(system) };
}
