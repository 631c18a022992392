import type { Measurements, Model } from "../design";
import { lineOf, ratio } from "../parts/lines";
import { BlockTrace } from "./block-trace";
import { Bus } from "./bus";
import type { MachineValues } from "./machine";
import { inefficiencyNotes } from "./notes";
import { PlainCache } from "./plain-cache";
import { type Replay, replayLeastRecent, replayOptimal } from "./replay";

/** The ideal cache, and the caches that lie between it and the real one, each a single step from the next. */
export class MinimalTrafficCache implements Model {
  private readonly real: PlainCache;
  private readonly realWithWordLines: PlainCache;
  private readonly words: BlockTrace;
  private readonly lines: BlockTrace;
  private accesses = 0;
  private wideAccesses = 0;

  constructor(
    private readonly machine: MachineValues,
    mostWords: number,
  ) {
    this.real = new PlainCache(machine, machine.L1, 0);
    this.realWithWordLines = new PlainCache(machine, { ...machine.L1, lineBytes: machine.word }, 0);
    this.words = new BlockTrace(mostWords);
    this.lines = new BlockTrace(mostWords);
  }

  access(address: number, bytes: number, write: boolean): void {
    const { word, L1 } = this.machine;
    const end = address + (bytes - 1);
    this.accesses++;
    if (bytes > word) this.wideAccesses++;
    const firstWord = lineOf(address, word);
    const lastWord = lineOf(end, word);
    this.words.record(firstWord, lastWord, write);
    this.realWithWordLines.useLines(firstWord, lastWord, write);
    const firstLine = lineOf(address, L1.lineBytes);
    const lastLine = lineOf(end, L1.lineBytes);
    this.lines.record(firstLine, lastLine, write);
    this.real.useLines(firstLine, lastLine, write);
  }

  finish(): Measurements {
    const { machine, accesses } = this;
    const { word, L1 } = machine;
    const lines = L1.bytes / L1.lineBytes;
    const ideal = replayOptimal(this.words, L1.bytes / word);
    const measured = this.busOf(ideal, word).measurements(accesses, ideal.misses, ideal.dirtyLeft * word);
    const real = this.real.bus.traffic;
    const fullyAssociativeBytes = this.busOf(replayLeastRecent(this.lines, lines), L1.lineBytes).traffic;
    const optimalLineBytes = this.busOf(replayOptimal(this.lines, lines), L1.lineBytes).traffic;
    const wordLineBytes = this.realWithWordLines.bus.traffic;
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
        baselineLineSizeFactor: ratio(real, wordLineBytes),
        fullyAssociativeBytes,
        optimalLineBytes,
        wordLineBytes,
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
