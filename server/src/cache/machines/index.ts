import { InputError } from "../../runtime/errors";
import type { Machine } from "../machine";
import { detectHost } from "./host";
import { parseCache } from "./notation";

export { formatCache, parseCache } from "./notation";

const GENERIC: Machine = { ...parseCache("L1=32K:8:64,L2=1M:16:64,L3=32M:16:64"), name: "generic" };

const PRESETS: readonly Machine[] = [GENERIC];

/** A preset, or for `host` this computer; `generic` stands in when its caches cannot be detected. */
export function machineNamed(name: string): Machine {
  const wanted = name.toLowerCase();
  if (wanted === "host") return detectHost() ?? GENERIC;
  const preset = PRESETS.find((machine) => machine.name === wanted);
  if (preset) return preset;
  const known = ["host", ...PRESETS.map((machine) => machine.name)].join(", ");
  throw new InputError(`unknown machine ${JSON.stringify(name)}: choose from ${known}`);
}
