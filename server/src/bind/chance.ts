import type { Branch } from "../program/program";
import { iterationNumber } from "./datum";
import type { Run } from "./run";
import { type Atom, number, operate, plus, productOf, soleAtom, type Sum, ZERO } from "./symbolic";

/** Chances are counted in so many parts. */
export const CERTAIN = 10_000;
const SEED_GAP = 715_827_883;

/** A condition that holds at random, as often as an annotation says that the branch is taken. */
export function chanceOf(run: Run, branch: Branch): Sum | undefined {
  const all = (run.world.survey.program.annotations ?? []).filter((each) => each.kind === "taken");
  const at = all.findLastIndex((each) => each.branch === branch);
  if (at < 0 || !run.nest) return undefined;
  const parts = Math.round((all[at].percent * CERTAIN) / 100);
  if (parts === 0 || parts === CERTAIN) return number(parts / CERTAIN);
  const draw = plus(iterationNumber(run.loops.length), number((at + 1) * SEED_GAP));
  return operate("<", operate("scramble", draw, number(CERTAIN)), number(parts));
}

function partsOf(atom: Atom): number | undefined {
  if (atom.kind !== "operation") return undefined;
  const draw = soleAtom(atom.left);
  if (draw?.kind !== "operation" || draw.operator !== "scramble" || draw.right.constant !== CERTAIN)
    return undefined;
  return atom.operator === "<" ? atom.right.constant : CERTAIN - atom.right.constant;
}

/** `CERTAIN` times the mean of a sum over the chances in it; nothing if it has none. */
export function scaledMean({ constant, products }: Sum): Sum | undefined {
  if (!products.some(({ atoms }) => atoms.some((atom) => partsOf(atom) !== undefined))) return undefined;
  const means = products.map(({ factor, atoms }) => {
    const share = atoms.reduce((all, atom) => (all * (partsOf(atom) ?? CERTAIN)) / CERTAIN, CERTAIN);
    return productOf(
      Math.round(factor * share),
      atoms.filter((atom) => partsOf(atom) === undefined),
    );
  });
  return plus(means.reduce(plus, ZERO), number(constant * CERTAIN));
}
