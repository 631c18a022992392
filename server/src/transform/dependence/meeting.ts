import { type Location, type Move, byteOffset } from "./location";
import {
  type Polynomial,
  type System,
  atomsOf,
  both,
  coefficientOf,
  constantOf,
  divide,
  equal,
} from "./polynomial";
import { implies, isVarying, leadingTerm, minus, plus, primed, scaled, shifted, varies } from "./polynomial";
import type { Access } from "./region";

/** The pairs of iterations in which two accesses touch the same bytes. */
export interface Meeting {
  /** Each such pair satisfies one of these. */
  readonly cases: readonly System[];
  /** That rests on the rows of the array not overlapping, which could not be proved. */
  readonly assumesRows: boolean;
}

type Located = Access & { readonly location: Location };

/** For two accesses with one root and one route. */
export function meetingOf(a: Located, b: Located): Meeting {
  const domain = both(a.domain, {
    zero: b.domain.zero.map(primed),
    nonNegative: b.domain.nonNegative.map(primed),
  });
  const [x, y] = [a.location, b.location];
  const rows = x.hops.flatMap((moves, at) => matchMoves(moves, y.hops[at]) || []).filter(varies);
  const [xBytes, yBytes] = [a.reference.type.bytes, b.reference.type.bytes];
  const within =
    isTidy(x.moves, xBytes) && isTidy(y.moves, yBytes) ? matchMoves(x.moves, y.moves) : undefined;
  if (within === false) return { cases: [], assumesRows: rows.length > 0 };

  let cases = [domain];
  let assumesRows = rows.length > 0;
  if (!within) {
    const gap = minus(byteOffset(x.moves), primed(byteOffset(y.moves)));
    cases = [both(domain, { nonNegative: [shifted(gap, xBytes - 1), shifted(scaled(gap, -1), yBytes - 1)] })];
  }
  for (const difference of [...rows, ...(within ?? [])]) {
    const split = delinearise(difference, domain);
    cases = cases.flatMap((system) => split.cases.map((zero) => both(system, { zero })));
    assumesRows ||= split.assumed;
  }
  return { cases, assumesRows };
}

/** Whether each move, and the access itself, stays inside the element that the move before it chose. */
function isTidy(moves: readonly Move[], bytes: number): boolean {
  const last = moves.at(-1);
  if (last?.kind === "subscript" && (constantOf(last.stride) ?? bytes) < bytes) return false;
  return moves.every(
    (move, at) => move.kind === "field" || (!varies(move.stride) && (at === 0 || move.confined)),
  );
}

/** The differences of subscripts that must be 0; false if the paths part; nothing if their shapes differ. */
function matchMoves(first: readonly Move[], second: readonly Move[]): Polynomial[] | false | undefined {
  const differences: Polynomial[] = [];
  for (let at = 0; at < Math.min(first.length, second.length); at++) {
    const [a, b] = [first[at], second[at]];
    if (a.kind === "field" && b.kind === "field") {
      if (a.name === b.name && a.offset === b.offset) continue;
      return a.overlaid || b.overlaid || a.offset === b.offset ? differences : false;
    }
    if (a.kind === "field" || b.kind === "field" || !equal(a.stride, b.stride)) return undefined;
    differences.push(minus(a.index, primed(b.index)));
  }
  return first.length === second.length || differences.length > 0 ? differences : undefined;
}

interface Split {
  /** The difference is 0 only where all the polynomials of one case are. */
  readonly cases: readonly Polynomial[][];
  readonly assumed: boolean;
}

/**
 * Takes `n * rows + columns = 0` apart. Where the bounds keep `columns` strictly between `-n` and `n`,
 * both parts are 0; within twice that, `rows` is -1, 0 or 1.
 */
function delinearise(difference: Polynomial, domain: System): Split {
  const splits = rowLengths(difference).map((length) => ({ length, ...divide(difference, length) }));
  const inRows = (rows: Polynomial, columns: Polynomial): Split => {
    const [outer, inner] = [delinearise(rows, domain), delinearise(columns, domain)];
    const cases = outer.cases.flatMap((each) => inner.cases.map((other) => [...each, ...other]));
    return { cases, assumed: outer.assumed || inner.assumed };
  };
  for (const { length, quotient, remainder } of splits) {
    for (const spills of [[0], [-1, 0, 1]]) {
      const reach = shifted(scaled(length, spills.length === 1 ? 1 : 2), -1);
      if (!implies(domain, plus(reach, remainder)) || !implies(domain, minus(reach, remainder))) continue;
      const parts = spills.map((spill) => inRows(shifted(quotient, -spill), plus(remainder, length, spill)));
      return { cases: parts.flatMap(({ cases }) => cases), assumed: parts.some(({ assumed }) => assumed) };
    }
  }
  // A leading dimension: the bounds say nothing of it, so only the user can tell that a row fits.
  const bounded = new Set(domain.nonNegative.flatMap((each) => [...each.keys()]));
  const free = splits.find(({ length }) => !bounded.has(leadingTerm(length)[0]));
  if (free) return { ...inRows(free.quotient, free.remainder), assumed: true };
  return { cases: [[difference]], assumed: false };
}

/** The symbolic factors of varying atoms, simplest first. */
function rowLengths(difference: Polynomial): Polynomial[] {
  const products = [...difference.keys()].filter((monomial) => monomial.includes("*"));
  const lengths: Polynomial[] = [];
  for (const name of new Set(products.flatMap(atomsOf).filter(isVarying))) {
    const factor = coefficientOf(difference, name);
    if (varies(factor)) continue;
    const length = scaled(factor, Math.sign(leadingTerm(factor)[1]));
    if (!lengths.some((each) => equal(each, length))) lengths.push(length);
  }
  return lengths.sort((a, b) => atomsOf(leadingTerm(a)[0]).length - atomsOf(leadingTerm(b)[0]).length);
}
