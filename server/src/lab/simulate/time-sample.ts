import type { CacheLevel } from "../../cache/machine";
import { Lots } from "../../designs/parts/generator";
import { correctedMisses } from "../../predict/cold-start";
import { marginOfMean } from "../../predict/interval";
import { InputError } from "../../runtime/errors";
import { count } from "../../runtime/numbers";
import { hierarchyOf, type Level } from "./hierarchy";
import { bounded, type LevelMisses, type Method } from "./method";

/** One window of so many accesses in each period. */
export interface Windows {
  readonly length: number;
  readonly period: number;
}

/** Kessler asks for this many windows before an interval is quoted. */
const ENOUGH_WINDOWS = 30;

/** What one level's windows add up to. */
class Tally {
  untrusted = 0;
  private known = 0;
  private unknown = 0;
  private misses = 0;
  private squares = 0;
  private doubt = 0;

  add({ misses: all, coldMisses: unknown, deadTime, stayTime, tags }: Level): void {
    const deadShare = stayTime > 0 ? deadTime / stayTime : undefined;
    const { misses, doubt, isTrusted } = correctedMisses({
      known: all - unknown,
      unknown,
      emptyFrames: tags.slots,
      deadShare,
    });
    this.known += all - unknown;
    this.unknown += unknown;
    this.misses += misses;
    this.squares += misses ** 2;
    this.doubt += doubt;
    if (!isTrusted) this.untrusted++;
  }

  estimate(windows: number, length: number, accesses: number): LevelMisses {
    const scale = accesses / (windows * length);
    const most = this.known + this.unknown + accesses - windows * length;
    const spread = Math.max(this.squares - this.misses ** 2 / windows, 0) / (windows - 1);
    const margin = windows > 1 ? windows * marginOfMean(spread, windows, accesses / length) : Infinity;
    const [misses, doubt] = [scale * this.misses, scale * Math.max(margin + this.doubt, 1)];
    return bounded([misses - doubt, misses, misses + doubt], this.known, most);
  }
}

/** Simulates windows from cold, and corrects for their cold starts (Kessler 1991). */
export function timeSampleMethod(geometries: readonly CacheLevel[], { length, period }: Windows): Method {
  const levels = hierarchyOf(geometries);
  const tallies = levels.map(() => new Tally());
  // A window at a fixed place in its period would fall in step with loops.
  const lots = new Lots(period);
  const startOf = (window: number): number => window * period + lots.below(period - length + 1);
  let [position, windows, start] = [0, 0, startOf(0)];

  return {
    access(address, bytes, write) {
      if (position++ < start) return;
      levels[0].access(address, bytes, write);
      if (position < start + length) return;
      levels.forEach((level, at) => {
        tallies[at].add(level);
        level.empty();
      });
      start = startOf(++windows);
    },
    finish(accesses) {
      if (windows === 0) {
        throw new InputError(
          `the trace ends after ${count(accesses)} accesses, before its first window does`,
        );
      }
      const short = geometries.filter((_, at) => tallies[at].untrusted > windows / 2).map(({ name }) => name);
      const notes = [
        `Windows of ${count(length)} accesses: ${count(windows)}.`,
        ...(windows < ENOUGH_WINDOWS
          ? [`With fewer than ${ENOUGH_WINDOWS} windows the interval is itself unsure.`]
          : []),
        ...(short.length > 0
          ? [`The windows do not warm ${short.join(" or ")}, so the bounds there are wide.`]
          : []),
      ];
      const figures = tallies.map((tally) => tally.estimate(windows, length, accesses));
      return { simulated: windows * length, levels: figures, notes };
    },
  };
}
