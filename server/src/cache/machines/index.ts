import { InputError } from "../../runtime/errors";
import type { Machine } from "../machine";
import { detectHost } from "./host";
import { MACHINE_PRESETS, presetNamed } from "./presets";

export { formatCache, parseCache } from "./notation";
export { MACHINE_PRESETS };

let host: Machine | undefined;

/** A preset, or for `host` this computer. */
export function machineNamed(name: string): Machine {
  const wanted = name.toLowerCase();
  if (wanted === "host") return (host ??= detectHost());
  const preset = presetNamed(wanted);
  if (preset) return preset;
  const known = ["host", ...MACHINE_PRESETS.map((machine) => machine.name)].join(", ");
  throw new InputError(
    `unknown machine ${JSON.stringify(name)}: choose from ${known}, or give the path of a machine file`,
  );
}
