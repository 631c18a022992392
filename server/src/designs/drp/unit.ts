import { lineOf } from "../parts/lines";
import type { DataCache } from "./cache";
import { bufferBytesOf, type Settings } from "./settings";
import { Entries } from "./timing";

/**
 * Gathers strided elements into consecutive cache lines. A precollect changes the cache at once. Its way through
 * the queues only decides when each line's ready bit is set, and how long the processor waits to issue it.
 */
export class PrecollectUnit {
  readonly requestsBySite: Float64Array;
  precollects = 0;
  elements = 0;
  elementRequests = 0;
  elementBytes = 0;
  busCycles = 0;
  /** Spent waiting for an entry of the Instruction Queue or the Precollect Status Store. */
  queueStallCycles = 0;
  /** When the last line so far is ready. Like all the times here, it is in the unit's time. */
  private doneAt = 0;
  private generatorAt = 0;
  private readonly instructionQueue: Entries;
  private readonly statusStore: Entries;
  private readonly requestStore: Entries;
  private readonly assemblyCache: Entries;
  private readonly bufferBytes: number;
  private readonly latency: number;
  private readonly issueCycles: number;
  private readonly lineCycles: number;

  constructor(
    settings: Settings,
    private readonly cache: DataCache,
  ) {
    this.requestsBySite = new Float64Array(cache.missesBySite.length);
    this.instructionQueue = new Entries(settings.queueEntries);
    this.statusStore = new Entries(settings.statusEntries);
    this.requestStore = new Entries(settings.requestEntries);
    this.assemblyCache = new Entries(settings.assemblyEntries);
    this.bufferBytes = bufferBytesOf(settings);
    this.latency = settings.memoryLatency;
    this.issueCycles = settings.accessCycles;
    this.lineCycles = Math.ceil(cache.lineBytes / settings.busBytes);
  }

  /** A run of any length, as one instruction for each buffer. `destination` is the start of a line. */
  precollect(
    source: number,
    destination: number,
    bytes: number,
    stride: number,
    count: number,
    site = 0,
  ): void {
    const perBuffer = this.bufferBytes / bytes;
    const requestsBefore = this.elementRequests;
    for (let at = 0; at < count; at += perBuffer) {
      this.issue(
        source + at * stride,
        destination + at * bytes,
        bytes,
        stride,
        Math.min(perBuffer, count - at),
      );
    }
    this.elements += count;
    this.elementBytes += (this.elementRequests - requestsBefore) * bytes;
    this.requestsBySite[site] += this.elementRequests - requestsBefore;
  }

  private issue(source: number, destination: number, bytes: number, stride: number, count: number): void {
    const { clock, lineBytes } = this.cache;
    this.precollects++;
    clock.now += this.issueCycles;
    this.queueStallCycles += clock.waitForUnit(
      Math.max(this.instructionQueue.freeAt, this.statusStore.freeAt),
    );
    this.generatorAt = Math.max(this.generatorAt, clock.unitTime);
    this.instructionQueue.holdUntil(this.generatorAt);
    const perLine = lineBytes / bytes;
    for (let at = 0, line = destination / lineBytes; at < count; at += perLine, line++) {
      this.assemble(line, source + at * stride, bytes, stride, Math.min(perLine, count - at));
    }
    this.statusStore.holdUntil(this.doneAt);
  }

  /** The Address Generator takes one element a cycle. A probe neither allocates a line nor makes it recent. */
  private assemble(line: number, source: number, bytes: number, stride: number, count: number): void {
    const { cache, requestStore } = this;
    const { tags, lineBytes, data } = cache;
    let time = Math.max(this.generatorAt, this.assemblyCache.freeAt);
    let lastReply = 0;
    let requests = 0;
    for (let at = 0; at < count; at++, source += stride, time++) {
      const first = lineOf(source, lineBytes);
      const straddles = source + bytes > (first + 1) * lineBytes;
      if (tags.find(first) < 0 || (straddles && tags.find(first + 1) < 0)) {
        time = Math.max(time, requestStore.freeAt);
        requestStore.holdUntil((lastReply = time + this.latency));
        requests++;
      }
      data?.collect(source, line * lineBytes + at * bytes, bytes, tags);
    }
    this.elementRequests += requests;
    this.busCycles += requests;
    this.assemblyCache.holdUntil(Math.max(time, lastReply));
    // As for a miss, the request and the word's transfer take a cycle each.
    this.doneAt = Math.max(this.doneAt, time, requests > 0 ? lastReply + 2 : 0);
    if (cache.install(line, this.doneAt)) {
      this.busCycles += this.lineCycles;
      time += this.lineCycles;
    }
    this.generatorAt = time;
  }

  /** When the bus has carried the last line that an install sent to memory, too. */
  get idleAt(): number {
    return Math.max(this.doneAt, this.generatorAt);
  }
}
