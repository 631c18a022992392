import { faultOf } from "../../cache/machines/geometry";
import { InputError } from "../../runtime/errors";
import { Detector } from "./detector";
import { type CacheOptions, FetchingCache } from "./fetching-cache";
import { Mat } from "./mat";
import type { Fetch, Values } from "./settings";

type LevelName = "L1" | "L2";

/** The two fetch sizes of a level. */
export function sizesOf(values: Values, name: LevelName): { small: number; large: number } {
  const { lineBytes } = values.L1;
  if (name === "L1") return { small: Math.min(values.l1SmallBytes, lineBytes), large: lineBytes };
  const small = Math.max(values.l2SmallBytes, lineBytes);
  return { small, large: Math.max(values.l2LargeBytes, small) };
}

function detectorOf(values: Values, blockBytes: number): Detector {
  const { macroblockBytes, counterBits } = values;
  if (macroblockBytes < blockBytes) {
    throw new InputError(`macroblockBytes must be at least the large fetch of ${blockBytes} B`);
  }
  const mat = new Mat({
    entries: values.matEntries,
    blocksPerMacroblock: macroblockBytes / blockBytes,
    counterBits,
    isLargeAtThreshold: values.threshold === "from",
    accessCounterBits: values.bypass ? values.accessCounterBits : 0,
  });
  return new Detector(values.sldtEntries, mat);
}

function bufferOf(values: Values, name: LevelName, blockLines: number): CacheOptions["buffer"] {
  const ways = values.bufferWays;
  const key = name === "L1" ? "l1BufferLines" : "l2BufferLines";
  const sets = values[key] / ways;
  if (!Number.isInteger(sets) || sets < blockLines) {
    throw new InputError(`${key} must be a multiple of ${ways} ways, and at least ${ways * blockLines}`);
  }
  return { sets, ways };
}

/** One level, with the size and ways of the baseline's. */
export function levelOf(
  values: Values,
  name: LevelName,
  fetch: Fetch,
  rest: Pick<CacheOptions, "sites" | "lower" | "carriesValues">,
): FetchingCache {
  const { bytes, ways } = values[name];
  const { small, large } = sizesOf(values, name);
  const lineBytes = fetch === "fixed" ? values[name].lineBytes : small;
  const blockBytes = fetch === "fixed" || fetch === "small" ? lineBytes : large;
  const fault = faultOf({ bytes, ways, lineBytes });
  if (fault) throw new InputError(`the ${name} cannot have lines of ${lineBytes} B: ${fault}`);
  if (bytes / ways < blockBytes) {
    throw new InputError(`a way of the ${name} is smaller than its large fetch of ${blockBytes} B`);
  }
  const isAdaptive = fetch === "adaptive";
  return new FetchingCache({
    sets: bytes / ways / lineBytes,
    ways,
    lineBytes,
    blockBytes,
    detector: isAdaptive ? detectorOf(values, blockBytes) : undefined,
    buffer: isAdaptive && values.bypass ? bufferOf(values, name, blockBytes / lineBytes) : undefined,
    allocatesOnWrite: values.writeAllocate,
    ...rest,
  });
}
