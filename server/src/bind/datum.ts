import * as sums from "./symbolic";
import { type Atom, type Datum, isOpaque, number, operate, plus, type Sum, times, ZERO } from "./symbolic";

/** The value that a datum has at one of its elements. It counts as data until `models` gives it a formula. */
export function datumAt(element: Sum, datum: Datum): Sum {
  const leaf = sums.ofAtom({ kind: "data", key: `?${digestOf(datum.family)}`, datum }, datum.label);
  return operate("scramble", element, { ...leaf, modelled: true });
}

/** Keeps keys short, and two index arrays from holding the same values. */
export function digestOf(name: string): number {
  return [...name].reduce(
    (seed, letter) => (seed * 7919 + letter.charCodeAt(0) * 104_729) % 1_000_000_007,
    0,
  );
}

export function datumIn(atom: Atom): Datum | undefined {
  const leaf = atom.kind === "operation" && atom.operator === "scramble" && sums.soleAtom(atom.right);
  return leaf && leaf.kind === "data" ? leaf.datum : undefined;
}

const SPACING = 1_000_003;

/** A number that tells apart the iterations of so many open loops. */
export function iterationNumber(loops: number): Sum {
  let sum = ZERO;
  for (let depth = 0; depth < loops; depth++) {
    sum = plus(sum, times(sums.index(depth), number(SPACING * (loops - 1 - depth) ** 3 || 1)));
  }
  return sum;
}

/** An integer that may be new in each iteration of so many loops. */
export const arbitrary = (label: string, loops: number): Sum =>
  datumAt(iterationNumber(loops), { label, family: label });

/** Turns an integer that cannot be computed into one that can be modelled. A fault stays a fault. */
export function orArbitrary(sum: Sum, loops: number, label?: string): Sum {
  if (!sum.data || !isOpaque(sum) || sum.data === sums.ARITHMETIC_FAULT) return sum;
  return arbitrary(label ?? sum.data.replace(/, wh(ich|ose) .*/, ""), loops);
}

/** A value that depends on data, and that `sentence` takes to be `value`. */
export const guessed = (value: Sum, label: string, sentence: string): Sum =>
  datumAt(value, { label, family: sentence, sentence });

export function withoutGuesses(sum: Sum, assume?: (sentence: string) => void): Sum {
  if (!sum.modelled) return sum;
  return sums.replace(
    sum,
    () => undefined,
    (atom) => {
      const sentence = datumIn(atom)?.sentence;
      if (sentence === undefined) return undefined;
      assume?.(sentence);
      return withoutGuesses(atom.left, assume);
    },
  );
}

export const capitalised = (label: string): string => label.charAt(0).toUpperCase() + label.slice(1);
