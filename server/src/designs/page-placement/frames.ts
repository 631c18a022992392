import type { Lots } from "../parts/generator";
import type { BinTree } from "./bin-tree";
import type { Layout } from "./layout";
import { ANY_BIN } from "./policies";

/** Doubly linked queues over the same items, each of which is in at most one. */
class Queues {
  private readonly next: Int32Array;
  private readonly previous: Int32Array;

  constructor(
    private readonly items: number,
    queues: number,
  ) {
    this.next = new Int32Array(items + queues).map((_, at) => at);
    this.previous = this.next.slice();
  }

  first(queue: number): number {
    return this.next[this.items + queue];
  }

  remove(item: number): void {
    const { next, previous } = this;
    next[previous[item]] = next[item];
    previous[next[item]] = previous[item];
    next[item] = previous[item] = item;
  }

  moveToEnd(queue: number, item: number): void {
    const { next, previous } = this;
    const end = this.items + queue;
    this.remove(item);
    previous[item] = previous[end];
    next[item] = end;
    next[previous[end]] = item;
    previous[end] = item;
  }
}

const [POOL, REST] = [0, 1];

/** Memory's frames in LRU order, shuffled at first. The oldest are the pool, which `free` counts by bin. */
export class Frames {
  private readonly byAge: Queues;
  private readonly poolByBin: Queues;
  private readonly isInPool: Uint8Array;
  private readonly bins: number;

  constructor(
    { frames, poolFrames, policyBins }: Layout,
    readonly free: BinTree,
    lots: Lots,
  ) {
    this.bins = policyBins;
    this.byAge = new Queues(frames, 2);
    this.poolByBin = new Queues(frames, policyBins);
    this.isInPool = new Uint8Array(frames);
    const order = new Int32Array(frames);
    for (let frame = 0; frame < frames; frame++) {
      const place = lots.below(frame + 1);
      order[frame] = order[place];
      order[place] = frame;
    }
    for (const frame of order) this.byAge.moveToEnd(REST, frame);
    for (let admitted = 0; admitted < poolFrames; admitted++) this.admitOldest();
  }

  /** Takes the oldest pool frame of a bin. */
  take(bin: number): number {
    const frame = bin === ANY_BIN ? this.byAge.first(POOL) : this.poolByBin.first(bin);
    this.touch(frame);
    return frame;
  }

  touch(frame: number): void {
    this.byAge.moveToEnd(REST, frame);
    if (!this.isInPool[frame]) return;
    this.isInPool[frame] = 0;
    this.poolByBin.remove(frame);
    this.free.add(frame % this.bins, -1);
    this.admitOldest();
  }

  private admitOldest(): void {
    const frame = this.byAge.first(REST);
    this.byAge.moveToEnd(POOL, frame);
    this.poolByBin.moveToEnd(frame % this.bins, frame);
    this.isInPool[frame] = 1;
    this.free.add(frame % this.bins, 1);
  }
}
