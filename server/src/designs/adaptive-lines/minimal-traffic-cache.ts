import type { Measurements, Model } from "../design";
import { ratio } from "../parts/lines";
import { BATCH, BlockTrace, Pending, WRITES } from "./block-trace";
import { Bus } from "./bus";
import type { MachineValues } from "./machine";
import { inefficiencyNotes } from "./notes";
import { PlainCache } from "./plain-cache";
import { type Replay, replayLeastRecent, replayOptimal } from "./replay";

/** The ideal cache, and the caches that lie between it and the real one, each a single step from the next. */
export class MinimalTrafficCache implements Model {
  private readonly real: PlainCache;
  private readonly realWithWordLines?: PlainCache;
  private readonly words: BlockTrace;
  private readonly lines: BlockTrace;
  private readonly pending = new Pending();
  private accesses = 0;
  private wideAccesses = 0;

  constructor(
    private readonly machine: MachineValues,
    mostWords: number,
    withWordLines: boolean,
  ) {
    this.real = new PlainCache(machine, machine.L1, 0);
    if (withWordLines) {
      this.realWithWordLines = new PlainCache(machine, { ...machine.L1, lineBytes: machine.word }, 0);
    }
    this.words = new BlockTrace(machine.word, mostWords);
    this.lines = new BlockTrace(machine.L1.lineBytes, mostWords);
  }

  access(address: number, bytes: number, write: boolean): void {
    const { pending } = this;
    const at = pending.length++;
    pending.addresses[at] = address;
    pending.bytes[at] = bytes;
    pending.writes[at] = write ? WRITES : 0;
    if (bytes > this.machine.word) this.wideAccesses++;
    if (pending.length === BATCH) this.flush();
  }

  private flush(): void {
    const { pending } = this;
    this.words.record(pending);
    this.lines.record(pending);
    this.real.useAll(pending);
    this.realWithWordLines?.useAll(pending);
    this.accesses += pending.length;
    pending.length = 0;
  }

  finish(): Measurements {
    this.flush();
    const { machine, accesses } = this;
    const { word, L1 } = machine;
    const lines = L1.bytes / L1.lineBytes;
    const ideal = replayOptimal(this.words, L1.bytes / word);
    const measured = this.busOf(ideal, word).measurements(accesses, ideal.misses, ideal.dirtyLeft * word);
    const real = this.real.bus.traffic;
    const fullyAssociativeBytes = this.busOf(replayLeastRecent(this.lines, lines), L1.lineBytes).traffic;
    const optimalLineBytes = this.busOf(replayOptimal(this.lines, lines), L1.lineBytes).traffic;
    const wordLineBytes = this.realWithWordLines?.bus.traffic;
    const factors = {
      trafficInefficiency: ratio(real, measured.bytes),
      associativityFactor: ratio(real, fullyAssociativeBytes),
      replacementFactor: ratio(fullyAssociativeBytes, optimalLineBytes),
      lineSizeFactor: ratio(optimalLineBytes, measured.bytes),
    };
    return {
      ...measured,
      counters: {
        ...factors,
        fullyAssociativeBytes,
        optimalLineBytes,
        ...(wordLineBytes !== undefined && {
          wordLineBytes,
          baselineLineSizeFactor: ratio(real, wordLineBytes),
        }),
        ...measured.counters,
      },
      notes: accesses > 0 ? inefficiencyNotes(machine, factors, this.wideAccesses > accesses / 2) : [],
    };
  }

  private busOf({ fills, writeBacks }: Replay, blockBytes: number): Bus {
    const bus = new Bus(this.machine);
    bus.fill(blockBytes, fills);
    bus.writeBack(blockBytes, writeBacks);
    return bus;
  }
}
