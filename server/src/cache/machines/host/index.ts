import type { CacheLevel, Machine } from "../../machine";
import { faultOf, formatGeometry, type Geometry, machineOf } from "../geometry";
import { GENERIC, type Preset, presetNamed } from "../presets";
import { describeLinux } from "./linux";
import { describeMacOs } from "./macos";
import { presetFor } from "./models";
import { type Description, type System, THIS_SYSTEM } from "./system";
import { describeWindows } from "./windows";

const DESCRIBERS: Readonly<Record<string, (system: System) => Description>> = {
  linux: describeLinux,
  darwin: describeMacOs,
  win32: describeWindows,
};

/** Tried in turn where a system gives no ways. */
const USUAL_WAYS = [16, 12, 8];

const isWhole = (level?: Partial<Geometry>): level is Geometry =>
  level?.bytes !== undefined && level.ways !== undefined && level.lineBytes !== undefined;

/** Virtual machines invent ways, so a level of a matched preset that has the detected size stays as it is. */
function corrected(
  level: CacheLevel,
  detected: Partial<Geometry> | undefined,
  isMatched: boolean,
): CacheLevel {
  const { bytes, lineBytes = level.lineBytes } = detected ?? {};
  if (bytes === undefined || (isMatched && bytes === level.bytes)) return level;
  const ways = [detected?.ways ?? level.ways, ...USUAL_WAYS].find(
    (each) => !faultOf({ bytes, ways: each, lineBytes }),
  );
  return ways ? { ...level, bytes, ways, lineBytes } : level;
}

/** The preset's levels as far as the system corrects them, and the names of those that it described. */
function levelsOf(
  preset: Preset,
  { levels = [] }: Description,
  isMatched: boolean,
): { levels: readonly CacheLevel[]; detected: string[] } {
  if (!isMatched && levels.length > 0 && levels.every(isWhole)) {
    const own = machineOf("", levels).levels;
    return { levels: own, detected: own.map(({ name }) => name) };
  }
  const all = preset.levels.map((level, at) => corrected(level, levels[at], isMatched));
  const changed = all.filter((level, at) => level !== preset.levels[at]);
  // Apple's system cache is smaller than its L2, so only what changed must grow outwards.
  const grows = all.every(
    (level, at) => at === 0 || !changed.includes(level) || level.bytes > all[at - 1].bytes,
  );
  return grows
    ? { levels: all, detected: changed.map(({ name }) => name) }
    : { levels: preset.levels, detected: [] };
}

/** A preset that matches the CPU, with the sizes that were detected; else those alone; else a fallback. Its name says which. */
export function detectHost(system: System = THIS_SYSTEM): Machine {
  const description = DESCRIBERS[system.platform]?.(system) ?? { cpu: {} };
  const matched = presetFor(description.cpu);
  const preset = matched ?? (description.cpu.brand?.includes("Apple") ? presetNamed("apple-m2")! : GENERIC);
  const { levels, detected } = levelsOf(preset, description, matched !== undefined);
  const machine = { ...preset, levels, pageBytes: description.pageBytes ?? preset.pageBytes };
  const found = levels
    .filter(({ name }) => detected.includes(name))
    .map((level) => `${level.name}=${formatGeometry(level)}`)
    .join(", ");
  if (matched) {
    return {
      ...machine,
      name: `host: ${preset.name}${found && ` with detected ${detected.join(", ")}`}`,
      description: `This computer, matched by CPU model to ${preset.description}${found && `; detected ${found}`}`,
    };
  }
  return {
    ...machine,
    name: found ? `host: detected ${detected.join(", ")}` : `host: ${preset.name} as a fallback`,
    description: found
      ? `This computer, whose CPU has no preset: detected ${found}; the rest is that of ${preset.name}`
      : `This computer's CPU has no preset, and its caches could not be detected, so ${preset.name} stands in`,
  };
}
