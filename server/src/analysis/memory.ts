import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import type { Score } from "../advice/cures";
import type { NestPrediction } from "../predict/prediction";

/** One site's figures at three levels take about 1 kB. */
const MOST_SITES = 24_000;
const MOST_SCORES = 8_000;

/** Results that outlive an analysis. They are plain numbers, found by a digest of all that they depend on. */
export class Memory {
  readonly predictions = new LRUCache<string, readonly NestPrediction[]>({
    maxSize: MOST_SITES,
    sizeCalculation: (nests) => nests.reduce((total, nest) => total + nest.sites.length + 1, 1),
  });

  /** Without a score, the candidate was tried and read badly. */
  readonly scores = new LRUCache<string, { readonly score?: Score }>({ max: MOST_SCORES });

  digest(value: unknown): string {
    return createHash("sha256").update(JSON.stringify(value)).digest("base64");
  }
}
