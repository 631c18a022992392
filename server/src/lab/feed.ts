import { type AccessBatch, FETCH, WRITE } from "../cache/accesses";
import type { Model } from "../designs/design";

/** How much of a batch holds no more than `most` data accesses, and how many it holds. */
export function takeData({ kinds, length }: AccessBatch, most: number): { end: number; accesses: number } {
  let [end, accesses] = [0, 0];
  for (; end < length && (accesses < most || kinds[end] === FETCH); end++)
    if (kinds[end] !== FETCH) accesses++;
  return { end, accesses };
}

export function feed(
  model: Model,
  { addresses, bytes, kinds, sites, cores }: AccessBatch,
  end: number,
): void {
  for (let at = 0; at < end; at++) {
    if (kinds[at] === FETCH) model.fetch?.(addresses[at], bytes[at], cores[at]);
    else model.access(addresses[at], bytes[at], kinds[at] === WRITE, sites[at], cores[at]);
  }
}
