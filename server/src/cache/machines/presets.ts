// docs/machines.md names the sources.
import type { Inclusion, Machine, Prefetcher } from "../machine";
import { parseGeometry } from "./geometry";

export type Preset = Machine & Required<Pick<Machine, "description" | "pageBytes" | "tlbs" | "prefetcher">>;

interface Row {
  readonly name: string;
  readonly description: string;
  readonly levels: readonly [geometry: string, latency: number, inclusion?: Inclusion][];
  readonly memoryLatency: number;
  readonly tlbs: readonly [entries: number, ways: number][];
  readonly pageBytes?: number;
  readonly prefetcher?: Prefetcher;
  readonly unconfirmed?: readonly string[];
}

const TLBS = [
  { name: "DTLB", missCycles: 7 },
  { name: "STLB", missCycles: 30 },
];
const PREFETCHER: Prefetcher = { streams: 32, largestStrideBytes: 2048, boundaryBytes: 4096 };
const APPLE = { pageBytes: 16384, prefetcher: { ...PREFETCHER, boundaryBytes: 16384 }, memoryLatency: 320 };

/** Typical values on every preset. */
const NEVER_CONFIRMED = [
  "memoryLatency",
  ...TLBS.flatMap(({ name }) => [`${name}.ways`, `${name}.missCycles`]),
  "prefetcher",
];

// prettier-ignore
const ROWS: readonly Row[] = [
  {
    name: "generic", description: "A typical x86-64 core; no particular CPU",
    levels: [["32K:8:64", 4], ["1M:16:64", 14], ["32M:16:64", 45]],
    memoryLatency: 200, tlbs: [[64, 16], [2048, 16]],
    unconfirmed: ["L1", "L2", "L3", "DTLB.entries", "STLB.entries"],
  },
  {
    name: "skylake", description: "Intel Skylake client (Core i7-6700K)",
    levels: [["32K:8:64", 4], ["256K:4:64", 12], ["8M:16:64", 44, "inclusive"]],
    memoryLatency: 200, tlbs: [[64, 4], [1536, 12]],
  },
  {
    name: "skylake-sp", description: "Intel Skylake-SP and Cascade Lake (Xeon 8160)",
    levels: [["32K:8:64", 4], ["1M:16:64", 14], ["33M:11:64", 77]],
    memoryLatency: 250, tlbs: [[64, 4], [1536, 12]],
  },
  {
    name: "icelake-sp", description: "Intel Ice Lake-SP (Xeon 6330)",
    levels: [["48K:12:64", 5], ["1.25M:20:64", 13], ["42M:12:64", 70]],
    memoryLatency: 250, tlbs: [[64, 4], [2048, 16]],
    unconfirmed: ["L3.latency"],
  },
  {
    name: "sapphire-rapids", description: "Intel Sapphire Rapids (Xeon w9-3475X)",
    levels: [["48K:12:64", 5], ["2M:16:64", 15], ["82.5M:15:64", 120]],
    memoryLatency: 350, tlbs: [[96, 6], [2048, 16]],
    unconfirmed: ["L3.latency"],
  },
  {
    name: "alder-lake", description: "Intel Alder Lake, a P core (Core i9-12900K)",
    levels: [["48K:12:64", 5], ["1.25M:10:64", 15], ["30M:12:64", 63]],
    memoryLatency: 300, tlbs: [[96, 6], [2048, 16]],
  },
  {
    name: "raptor-lake", description: "Intel Raptor Lake, a P core (Core i9-13900K)",
    levels: [["48K:12:64", 5], ["2M:16:64", 16], ["36M:12:64", 70]],
    memoryLatency: 300, tlbs: [[96, 6], [2048, 16]],
    unconfirmed: ["DTLB.entries"],
  },
  {
    name: "zen2", description: "AMD Zen 2, one core complex (Ryzen 9 3900)",
    levels: [["32K:8:64", 4], ["512K:8:64", 11, "inclusive"], ["16M:16:64", 43, "victim"]],
    memoryLatency: 250, tlbs: [[64, 64], [2048, 16]],
  },
  {
    name: "zen3", description: "AMD Zen 3, one core complex (Ryzen 9 5900X)",
    levels: [["32K:8:64", 4], ["512K:8:64", 12, "inclusive"], ["32M:16:64", 46, "victim"]],
    memoryLatency: 250, tlbs: [[64, 64], [2048, 16]],
    unconfirmed: ["L3.inclusion"],
  },
  {
    name: "zen4", description: "AMD Zen 4, one core complex (Ryzen 9 7900X)",
    levels: [["32K:8:64", 4], ["1M:8:64", 14, "inclusive"], ["32M:16:64", 50, "victim"]],
    memoryLatency: 250, tlbs: [[72, 72], [3072, 24]],
    unconfirmed: ["L3.inclusion"],
  },
  {
    name: "zen5", description: "AMD Zen 5, one core complex (Ryzen 9 9950X)",
    levels: [["48K:12:64", 4], ["1M:16:64", 14, "inclusive"], ["32M:16:64", 46, "victim"]],
    memoryLatency: 250, tlbs: [[96, 96], [4096, 16]],
    unconfirmed: ["L3.latency"],
  },
  {
    name: "apple-m1", description: "Apple M1, a P core; L3 is the system cache",
    levels: [["128K:8:64", 4], ["12M:12:128", 16, "inclusive"], ["8M:16:128", 100, "victim"]],
    ...APPLE, tlbs: [[160, 10], [3072, 12]],
    unconfirmed: ["L2.inclusion", "L3"],
  },
  {
    name: "apple-m2", description: "Apple M2, a P core; L3 is the system cache",
    levels: [["128K:8:64", 4], ["16M:16:128", 16, "inclusive"], ["8M:16:128", 100, "victim"]],
    ...APPLE, tlbs: [[256, 16], [3072, 12]],
    unconfirmed: ["L2.latency", "L2.inclusion", "L3", "pageBytes"],
  },
  {
    name: "graviton3", description: "AWS Graviton3 (Arm Neoverse V1), with 4 KiB pages",
    levels: [["64K:4:64", 4], ["1M:8:64", 11, "inclusive"], ["32M:16:64", 80]],
    memoryLatency: 300, tlbs: [[40, 40], [2048, 8]],
    unconfirmed: ["L1.latency", "L2.latency", "L3.ways", "L3.latency", "L3.inclusion", "DTLB.entries", "STLB.entries"],
  },
  {
    name: "a64fx", description: "Fujitsu A64FX, one core group",
    levels: [["64K:4:256", 5], ["8M:16:256", 51, "inclusive"]],
    memoryLatency: 260, tlbs: [[16, 16], [1024, 4]],
    pageBytes: 65536, prefetcher: { streams: 16, largestStrideBytes: 256 },
    unconfirmed: ["L2.inclusion", "pageBytes"],
  },
];

export const MACHINE_PRESETS: readonly Preset[] = ROWS.map((row) => ({
  name: row.name,
  description: row.description,
  levels: row.levels.map(([geometry, latency, inclusion = "non-inclusive"], at) => ({
    name: `L${at + 1}`,
    ...parseGeometry(geometry),
    latency,
    inclusion,
  })),
  memoryLatency: row.memoryLatency,
  pageBytes: row.pageBytes ?? 4096,
  tlbs: row.tlbs.map(([entries, ways], at) => {
    const { name, missCycles } = TLBS[at];
    return { name, entries, ways, missCycles };
  }),
  prefetcher: row.prefetcher ?? PREFETCHER,
  unconfirmed: [...(row.unconfirmed ?? []), ...NEVER_CONFIRMED],
}));

export const presetNamed = (name: string): Preset | undefined =>
  MACHINE_PRESETS.find((preset) => preset.name === name);

export const [GENERIC] = MACHINE_PRESETS;
