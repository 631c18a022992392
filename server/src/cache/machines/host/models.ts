import { type Preset, presetNamed } from "../presets";
import type { Cpu } from "./system";

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

const [INTEL, AMD] = ["GenuineIntel", "AuthenticAMD"];
/** Arm's implementer codes, as Linux prints them. */
const [ARM, FUJITSU, APPLE] = ["0x41", "0x46", "0x61"];

/** CPUID's family and model, or Arm's part. Later chips with the same core share its preset. */
const MODELS: readonly [preset: string, vendor: string, family: number, models: readonly number[]][] = [
  ["skylake", INTEL, 6, [0x4e, 0x5e, 0x8e, 0x9e, 0xa5, 0xa6]],
  ["skylake-sp", INTEL, 6, [0x55]],
  ["icelake-sp", INTEL, 6, [0x6a, 0x6c]],
  ["sapphire-rapids", INTEL, 6, [0x8f, 0xcf]],
  ["alder-lake", INTEL, 6, [0x97, 0x9a]],
  ["raptor-lake", INTEL, 6, [0xb7, 0xba, 0xbf]],
  ["zen2", AMD, 0x17, range(0x30, 0xaf)],
  ["zen3", AMD, 0x19, [...range(0x00, 0x0f), ...range(0x20, 0x5f)]],
  ["zen4", AMD, 0x19, [...range(0x10, 0x1f), ...range(0x60, 0xaf)]],
  ["zen5", AMD, 0x1a, [...range(0x00, 0x2f), ...range(0x40, 0x4f), ...range(0x60, 0x7f)]],
  ["apple-m1", APPLE, 0, range(0x22, 0x29)],
  ["apple-m2", APPLE, 0, range(0x32, 0x39)],
  ["graviton3", ARM, 0, [0xd40]],
  ["a64fx", FUJITSU, 0, [0x001]],
];

export function presetFor({ vendor, family, model = NaN, brand = "" }: Cpu): Preset | undefined {
  const apple = /\bApple (M\d+)\b/.exec(brand);
  if (apple) return presetNamed(`apple-${apple[1].toLowerCase()}`);
  const row = MODELS.find((each) => each[1] === vendor && each[2] === family && each[3].includes(model));
  return row && presetNamed(row[0]);
}
