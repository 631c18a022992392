import { InputError } from "../../runtime/errors";
import { LIMITS, type Machine } from "../machine";
import { faultOf, formatSize, type Geometry, machineOf, parseSize } from "./geometry";

function parseLevel(text: string, index: number): Geometry {
  const refuse = (fault: string): never => {
    throw new InputError(`bad cache level ${JSON.stringify(text)}: ${fault}`);
  };
  const name = `L${index + 1}`;
  const [, given, size, ways, line] =
    /^(\w+)=([^:]+):(\d+):(\d+)$/.exec(text) ??
    refuse(`write ${name}=SIZE:WAYS:LINE, as in ${name}=32K:8:64`);
  if (given.toUpperCase() !== name) refuse(`levels are named in order, so this one must be ${name}`);
  const bytes = parseSize(size) ?? refuse("write the size as in 32768, 32K or 1.25M");
  const geometry = { bytes, ways: Number(ways), lineBytes: Number(line) };
  const fault = faultOf(geometry);
  return fault ? refuse(fault) : geometry;
}

/** Reads `L1=32K:8:64,L2=1M:16:64`: each level's size, ways and line. */
export function parseCache(text: string): Machine {
  const levels = text.split(",").map((level) => level.trim());
  if (levels.length > LIMITS.levels) {
    throw new InputError(`a cache can have at most ${LIMITS.levels} levels, not ${levels.length}`);
  }
  return machineOf("custom", levels.map(parseLevel));
}

/** The inverse of `parseCache`. */
export function formatCache({ levels }: Machine): string {
  return levels
    .map(({ name, bytes, ways, lineBytes }) => `${name}=${formatSize(bytes)}:${ways}:${lineBytes}`)
    .join(",");
}
