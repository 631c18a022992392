import { InputError } from "../../runtime/errors";
import { type CacheLevel, LIMITS, type Machine } from "../machine";

export type Geometry = Pick<CacheLevel, "bytes" | "ways" | "lineBytes">;

/** Typical load latencies in cycles, nearest level first. */
const LATENCIES = [4, 14, 45, 80, 100, 120, 140, 160];
const MEMORY_LATENCY = 200;

const UNITS = ["", "K", "M", "G"];

/** Reads `49152`, `48K`, `48KiB` or `1.25M`. */
export function parseSize(text: string): number | undefined {
  const match = /^(\d+(?:\.\d+)?)(?:([KMG])(?:i?B)?|B)?$/i.exec(text);
  return match ? Number(match[1]) * 1024 ** UNITS.indexOf(match[2]?.toUpperCase() ?? "") : undefined;
}

/** The largest unit that needs no rounding, so that `parseSize` reads the same number back. */
export function formatSize(bytes: number): string {
  const power = UNITS.findLastIndex((_, index) => bytes % 1024 ** index === 0);
  return `${bytes / 1024 ** power}${UNITS[power]}`;
}

/** Why no cache can have this shape, or nothing if one can. */
export function faultOf({ bytes, ways, lineBytes }: Geometry): string | undefined {
  const { minLineBytes, maxLineBytes, lines } = LIMITS;
  if (!(lineBytes >= minLineBytes && lineBytes <= maxLineBytes && Number.isInteger(Math.log2(lineBytes)))) {
    return `the line size must be a power of two from ${minLineBytes} to ${maxLineBytes}`;
  }
  if (!Number.isInteger(ways) || ways < 1) return "there must be at least one way";
  if (bytes / lineBytes > lines) {
    return `with ${lineBytes} B lines the size can be at most ${formatSize(lines * lineBytes)}`;
  }
  if (!(bytes > 0) || bytes % (ways * lineBytes) !== 0) {
    return `the size must be a positive multiple of ways x line (${ways * lineBytes} B)`;
  }
  return undefined;
}

/** Reads `32K:8:64`: size, ways and line. */
export function parseGeometry(text: string): Geometry {
  const [, size, ways, line] = /^([^:]+):(\d+):(\d+)$/.exec(text) ?? [];
  if (size === undefined) throw new InputError("write SIZE:WAYS:LINE, as in 32K:8:64");
  const bytes = parseSize(size);
  if (bytes === undefined) throw new InputError("write the size as in 32768, 32K or 1.25M");
  const geometry = { bytes, ways: Number(ways), lineBytes: Number(line) };
  const fault = faultOf(geometry);
  if (fault) throw new InputError(fault);
  return geometry;
}

export const formatGeometry = ({ bytes, ways, lineBytes }: Geometry): string =>
  `${formatSize(bytes)}:${ways}:${lineBytes}`;

export function machineOf(name: string, geometries: readonly Geometry[]): Machine {
  const levels = geometries.map((geometry, index) => ({
    name: `L${index + 1}`,
    ...geometry,
    latency: LATENCIES[index],
  }));
  return { name, levels, memoryLatency: MEMORY_LATENCY };
}
