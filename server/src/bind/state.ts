import type { Scalar } from "../program/expression";
import type { Block } from "./plan";
import type { Sum } from "./symbolic";

/** An integer, or with a `block`, a pointer so many bytes into it. */
export interface Value {
  readonly sum: Sum;
  readonly block?: Block;
}

/** A scalar, or the key of something else that holds a value, such as a field in memory. */
export type Slot = Scalar | string;

export type Lookup = (slot: Slot) => Value | undefined;
export type Changes = ReadonlyMap<Slot, Value | undefined>;

/** What each slot holds. It keeps its history, so that neither a branch nor a call copies it. */
export class State {
  private readonly histories = new Map<Slot, { time: number; value: Value | undefined }[]>();
  private readonly journal: { slot: Slot; before: Value | undefined }[] = [];
  private time = 0;

  constructor(private readonly inherited: Lookup = () => undefined) {}

  get(slot: Slot): Value | undefined {
    const latest = this.histories.get(slot)?.at(-1);
    return latest ? latest.value : this.inherited(slot);
  }

  set(slot: Slot, value: Value | undefined): void {
    this.journal.push({ slot, before: this.get(slot) });
    this.record(slot, value);
  }

  /** Runs `action`, takes back what it changed, and returns those changes. */
  attempt(action: () => void): Changes {
    const mark = this.journal.length;
    action();
    const undone = this.journal.splice(mark);
    const changes = new Map(undone.map(({ slot }) => [slot, this.get(slot)]));
    const originals = new Map(undone.reverse().map(({ slot, before }) => [slot, before]));
    for (const [slot, before] of originals) {
      if (changes.get(slot) === before) changes.delete(slot);
      else this.record(slot, before);
    }
    return changes;
  }

  /** The state as it is now, whatever happens to it later. */
  snapshot(): Lookup {
    const now = this.time;
    return (slot) => {
      const history = this.histories.get(slot) ?? [];
      let [low, high] = [0, history.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (history[middle].time <= now) low = middle + 1;
        else high = middle;
      }
      return low > 0 ? history[low - 1].value : this.inherited(slot);
    };
  }

  private record(slot: Slot, value: Value | undefined): void {
    const history = this.histories.get(slot) ?? [];
    history.push({ time: ++this.time, value });
    this.histories.set(slot, history);
  }
}
