import { InputError } from "../../runtime/errors";
import { LIMITS, type Machine } from "../machine";
import { formatGeometry, type Geometry, machineOf, parseGeometry } from "./geometry";

function parseLevel(text: string, index: number): Geometry {
  const refuse = (fault: string): never => {
    throw new InputError(`bad cache level ${JSON.stringify(text)}: ${fault}`);
  };
  const name = `L${index + 1}`;
  const [, given, geometry] =
    /^(\w+)=([^:]+:\d+:\d+)$/.exec(text) ?? refuse(`write ${name}=SIZE:WAYS:LINE, as in ${name}=32K:8:64`);
  if (given.toUpperCase() !== name) refuse(`levels are named in order, so this one must be ${name}`);
  try {
    return parseGeometry(geometry);
  } catch (error) {
    return refuse((error as Error).message);
  }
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
  return levels.map((level) => `${level.name}=${formatGeometry(level)}`).join(",");
}
