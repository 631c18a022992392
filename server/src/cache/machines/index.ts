import { InputError } from "../../runtime/errors";
import type { Machine } from "../machine";
import { detectHost } from "./host";
import { GENERIC, MACHINE_PRESETS, presetNamed } from "./presets";

export { formatCache, parseCache } from "./notation";
export { MACHINE_PRESETS };

/** A preset, or for `host` this computer. */
export function machineNamed(name: string): Machine {
  const wanted = name.toLowerCase();
  if (wanted === "host") return detectHost() ?? GENERIC;
  const preset = presetNamed(wanted);
  if (preset) return preset;
  const known = ["host", ...MACHINE_PRESETS.map((machine) => machine.name)].join(", ");
  throw new InputError(`unknown machine ${JSON.stringify(name)}: choose from ${known}`);
}
