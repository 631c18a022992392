import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LIMITS, type Machine } from "../machine";
import { faultOf, type Geometry, machineOf, parseSize } from "./geometry";

/** The subfolders named `prefix` and a number, in numeric order. */
function numbered(folder: string, prefix: string): string[] {
  return readdirSync(folder)
    .filter((name) => new RegExp(`^${prefix}\\d+$`).test(name))
    .sort((a, b) => Number(a.slice(prefix.length)) - Number(b.slice(prefix.length)))
    .map((name) => join(folder, name));
}

/** Virtual machines omit or invent values, so one implausible figure discredits the whole CPU. */
function readCpu(cpu: string): Geometry[] | undefined {
  const levels: Geometry[] = [];
  for (const folder of numbered(join(cpu, "cache"), "index")) {
    const read = (name: string): string => readFileSync(join(folder, name), "utf8").trim();
    if (read("type") === "Instruction") continue;
    const level = {
      bytes: parseSize(read("size")) ?? 0,
      ways: Number(read("ways_of_associativity")),
      lineBytes: Number(read("coherency_line_size")),
    };
    const plausible =
      !faultOf(level) &&
      Number(read("level")) === levels.length + 1 &&
      Number(read("number_of_sets")) * level.ways * level.lineBytes === level.bytes &&
      level.bytes > (levels.at(-1)?.bytes ?? 0);
    if (!plausible) return undefined;
    levels.push(level);
  }
  return levels.length >= 2 && levels.length <= LIMITS.levels ? levels : undefined;
}

function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The caches of this computer's largest core, if Linux describes them believably. */
export function detectHost(cpuFolder = "/sys/devices/system/cpu"): Machine | undefined {
  const cpus = unlessUnreadable(() => numbered(cpuFolder, "cpu")) ?? [];
  // Hybrid processors number their large cores first (Intel) or last (Arm).
  const [largest] = [...cpus.slice(0, 1), ...cpus.slice(1).slice(-1)]
    .map((cpu) => unlessUnreadable(() => readCpu(cpu)))
    .filter((levels) => levels !== undefined)
    .sort((a, b) => b[0].bytes - a[0].bytes || b[1].bytes - a[1].bytes);
  return largest && machineOf("host", largest);
}
