import { formatSize } from "../../cache/machines/geometry";
import { InputError } from "../../runtime/errors";
import { cacheParameter, integerParameter, type ValuesOf } from "../parameters";

/** Some of these caches have a tag for every word. */
const MOST_WORDS = 2 ** 24;

export const machineParameters = {
  L1: cacheParameter("8K:1:32", "The data cache; the thesis tries 256 B to 128 KB. Only mtc heeds its ways"),
  word: integerParameter(4, "Bytes in the smallest transfer; 8 suits doubles", {
    from: 4,
    to: 64,
    powerOfTwo: true,
  }),
  addressBytes: integerParameter(4, "Bytes of address that go with each transfer", { to: 64 }),
  hitCycles: integerParameter(1, "Cycles that every access takes"),
  missCycles: integerParameter(39, "Cycles that a fetch or a bypass waits, beside one for each word"),
};

export type MachineValues = ValuesOf<typeof machineParameters>;

export function checkMachine({ L1, word }: MachineValues): void {
  if (word > L1.lineBytes) {
    throw new InputError(`a word of ${word} B does not fit in a line of ${L1.lineBytes} B`);
  }
  if (L1.bytes / word > MOST_WORDS) {
    throw new InputError(`with ${word} B words, L1 can be at most ${formatSize(MOST_WORDS * word)}`);
  }
}
