import type { Source } from "../analysis";
import { compareNest, designNamed, type NestHooks, type NestOptions } from "../lab";
import type { Designs } from "./data";

/** The start of a nest on every design, cut down to what the page shows. */
export async function compareDesigns(
  source: Source,
  options: NestOptions,
  hooks: NestHooks = {},
): Promise<Designs> {
  const { accesses, insights, assumptions, designs, skipped } = await compareNest(source, options, hooks);
  return {
    accesses,
    insights,
    assumptions: [...assumptions, ...skipped.map(({ name, reason }) => `\`${name}\` was not run: ${reason}`)],
    rows: designs.map(({ name, paper, hypothetical, level, misses, bytes, stallCycles, baseline }) => ({
      ...{ name, summary: designNamed(name).summary, paper, hypothetical, level, misses, bytes, stallCycles },
      baseline: {
        label: baseline.label,
        misses: baseline.misses,
        bytes: baseline.bytes,
        stallCycles: baseline.stallCycles,
      },
    })),
  };
}
