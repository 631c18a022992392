import { LIMITS } from "../../machine";
import { faultOf, type Geometry, parseSize } from "../geometry";
import { type Description, fieldsOf, type System } from "./system";

const CPUS = "/sys/devices/system/cpu";

/** The subfolders named `prefix` and a number, in numeric order. */
function numbered(system: System, folder: string, prefix: string): string[] {
  return system
    .list(folder)
    .filter((name) => new RegExp(`^${prefix}\\d+$`).test(name))
    .sort((a, b) => Number(a.slice(prefix.length)) - Number(b.slice(prefix.length)))
    .map((name) => `${folder}/${name}`);
}

/** Virtual machines omit or invent values, so one implausible figure discredits the whole CPU. */
function cachesOf(system: System, cpu: string): Geometry[] | undefined {
  const levels: Geometry[] = [];
  for (const folder of numbered(system, `${cpu}/cache`, "index")) {
    const read = (name: string): string => system.read(`${folder}/${name}`).trim();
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

function largestCore(system: System): Geometry[] | undefined {
  const cpus = numbered(system, CPUS, "cpu");
  // Hybrid processors number their large cores first (Intel) or last (Arm).
  return [...cpus.slice(0, 1), ...cpus.slice(1).slice(-1)]
    .map((cpu) => cachesOf(system, cpu))
    .filter((levels) => levels !== undefined)
    .sort((a, b) => b[0].bytes - a[0].bytes || b[1].bytes - a[1].bytes)
    .at(0);
}

export function describeLinux(system: System): Description {
  const info = fieldsOf(system.read("/proc/cpuinfo"));
  const cpu = {
    vendor: info.get("vendor_id") ?? info.get("CPU implementer"),
    family: Number(info.get("cpu family") ?? 0),
    model: Number(info.get("model") ?? info.get("CPU part")),
  };
  // Only on x86 is the size of a page the same for every kernel.
  const page = info.has("vendor_id")
    ? undefined
    : fieldsOf(system.read("/proc/self/smaps")).get("KernelPageSize");
  return { cpu, levels: largestCore(system), pageBytes: parseSize(page?.replace(" ", "") ?? "") };
}
