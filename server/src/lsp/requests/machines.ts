import { formatCache, type Machine } from "../../analysis";
import type { MachineSummary } from "./protocol";

const KIB = 1024;

function size(bytes: number): string {
  if (bytes >= KIB * KIB) return `${Number((bytes / KIB / KIB).toFixed(2))} MiB`;
  return bytes >= KIB ? `${Number((bytes / KIB).toFixed(2))} KiB` : `${bytes} B`;
}

export function machineSummary(machine: Machine): MachineSummary {
  const levels = machine.levels.map(
    ({ name, bytes, ways, lineBytes }) => `${name}: ${size(bytes)}, ${ways}-way, ${lineBytes} B lines`,
  );
  return { name: machine.name, description: machine.description, levels, caches: formatCache(machine) };
}
