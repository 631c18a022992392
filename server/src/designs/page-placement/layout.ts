import { formatSize } from "../../cache/machines/geometry";
import { InputError } from "../../runtime/errors";
import { count } from "../../runtime/numbers";
import { binsOf } from "./conflict-model";
import type { Values } from "./parameters";

/** Over all shuffles. A frame takes about 30 bytes of the simulator, and a line about 20. */
const MOST_FRAMES = 2 ** 23;
const MOST_LINES = 2 ** 24;

/** The machine, counted in pages. */
export interface Layout {
  readonly frames: number;
  readonly poolFrames: number;
  readonly cacheBins: number;
  /** Those that the policy goes by. */
  readonly policyBins: number;
}

export function layoutOf({ L2, page, memory, pool, bins, shuffles }: Values): Layout {
  const [pageSize, waySize] = [formatSize(page), formatSize(L2.bytes / L2.ways)];
  const cacheBins = binsOf(L2, page);
  const [frames, poolFrames] = [Math.floor(memory / page), Math.ceil(pool / page)];
  const refuse = (reason: string): never => {
    throw new InputError(reason);
  };
  if (!Number.isInteger(Math.log2(page)) || page < L2.lineBytes) {
    refuse(`the page (${pageSize}) must be a power of two, and no shorter than L2's line`);
  }
  if (!Number.isInteger(cacheBins)) {
    refuse(
      `one way of L2 (${waySize}) must hold a whole number of pages (${pageSize}): choose a smaller page`,
    );
  }
  if (poolFrames >= frames) refuse("memory must have more frames than the pool");
  if (frames < Math.max(cacheBins, bins)) refuse("memory must have at least one frame for each bin");
  if (frames * shuffles > MOST_FRAMES) {
    refuse(`frames times shuffles can be at most ${count(MOST_FRAMES)}: choose less memory or larger pages`);
  }
  if ((L2.bytes / L2.lineBytes) * shuffles > MOST_LINES) {
    refuse(`L2's lines times shuffles can be at most ${count(MOST_LINES)}: choose fewer shuffles`);
  }
  return { frames, poolFrames, cacheBins, policyBins: bins || cacheBins };
}
