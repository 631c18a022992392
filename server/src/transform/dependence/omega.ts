/** A constant, then one coefficient for each integer unknown. All rows of a system have one length. */
export type Row = number[];

export type Answer = "yes" | "no" | "maybe";

/** Rows visited before the test gives up. Dependence problems of real loops take a few hundred. */
const WORK_LIMIT = 20_000;
/** Sums of products of such numbers stay exact in a double. */
const LARGEST_COEFFICIENT = 2 ** 25;

const GIVE_UP = Symbol("the Omega test gave up");

/**
 * Whether some integers make every equality 0 and every inequality at least 0: the Omega test
 * (Pugh, 1991). It is exact, but for "maybe" once the work bound is spent.
 */
export function solvable(
  equalities: readonly Row[],
  inequalities: readonly Row[],
  work = WORK_LIMIT,
): Answer {
  try {
    return solve(copy(equalities), copy(inequalities), { work }) ? "yes" : "no";
  } catch (thrown) {
    if (thrown === GIVE_UP) return "maybe";
    throw thrown;
  }
}

interface Budget {
  work: number;
}

const copy = (rows: readonly Row[]): Row[] => rows.map((row) => row.slice());

function solve(equalities: Row[], inequalities: Row[], budget: Budget): boolean {
  budget.work -= 1 + equalities.length + inequalities.length;
  if (budget.work < 0) throw GIVE_UP;
  if (!eliminateEqualities(equalities, inequalities)) return false;
  const rows = tighten(inequalities);
  if (!rows) return false;
  if (rows.length === 0) return true;

  const { column, exact } = easiestColumn(rows);
  const lower = rows.filter((row) => row[column] > 0);
  const upper = rows.filter((row) => row[column] < 0);
  const rest = rows.filter((row) => row[column] === 0);
  if (lower.length * upper.length > budget.work) throw GIVE_UP;
  const shadow = (dark: boolean): Row[] => {
    const projected = exact ? rest : copy(rest);
    for (const low of lower) {
      for (const high of upper) {
        const [a, b] = [low[column], -high[column]];
        const row = low.map((value, at) => exactly(b * value) + exactly(a * high[at]));
        if (dark) row[0] -= (a - 1) * (b - 1);
        projected.push(row);
      }
    }
    return projected;
  };
  if (!solve([], shadow(false), budget)) return false;
  if (exact || solve([], shadow(true), budget)) return true;

  // A solution outside the dark shadow lies close to a lower bound.
  const steepest = Math.max(...upper.map((row) => -row[column]));
  for (const low of lower) {
    const reach = Math.floor((steepest * low[column] - steepest - low[column]) / steepest);
    for (let gap = 0; gap <= reach; gap++) {
      if (solve([low.with(0, low[0] - gap)], copy(rows), budget)) return true;
    }
  }
  return false;
}

function exactly(value: number): number {
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER / 2) throw GIVE_UP;
  return value;
}

function divisorOf(row: Row): number {
  let divisor = 0;
  for (let at = 1; at < row.length && divisor !== 1; at++) {
    let other = Math.abs(row[at]);
    while (other) [divisor, other] = [other, divisor % other];
  }
  return divisor;
}

/** Substitutes each equality away, after Euclid's steps on the columns have given it a unit coefficient. */
function eliminateEqualities(equalities: Row[], inequalities: Row[]): boolean {
  for (let row = equalities.pop(); row; row = equalities.pop()) {
    const divisor = divisorOf(row);
    if (divisor === 0 ? row[0] !== 0 : row[0] % divisor !== 0) return false;
    if (divisor === 0) continue;
    let pivot = 0;
    for (let at = 0; at < row.length; at++) {
      row[at] /= divisor;
      if (at > 0 && row[at] !== 0 && (pivot === 0 || Math.abs(row[at]) < Math.abs(row[pivot]))) pivot = at;
    }
    const unit = Math.abs(row[pivot]) === 1;
    const quotients = row.map((value, at) => (at === pivot && !unit ? 0 : Math.round(value / row[pivot])));
    if (!unit) equalities.push(row);
    for (const rows of [equalities, inequalities]) {
      for (const other of rows) {
        const factor = other[pivot];
        if (factor === 0) continue;
        for (let at = 0; at < other.length; at++)
          other[at] = exactly(other[at] - exactly(factor * quotients[at]));
      }
    }
  }
  return true;
}

/** Rounds each row to the integers and keeps the tightest of parallel rows. Nothing if one cannot hold. */
function tighten(inequalities: readonly Row[]): Row[] | undefined {
  const kept: Row[] = [];
  for (const row of inequalities) {
    const divisor = divisorOf(row);
    if (divisor === 0) {
      if (row[0] < 0) return undefined;
      continue;
    }
    for (let at = 0; at < row.length; at++) {
      row[at] = Math.floor(row[at] / divisor);
      if (at > 0 && Math.abs(row[at]) > LARGEST_COEFFICIENT) throw GIVE_UP;
    }
    const twin = kept.find((other) => parallel(other, row));
    if (twin) twin[0] = Math.min(twin[0], row[0]);
    else kept.push(row);
  }
  return kept;
}

function parallel(a: Row, b: Row): boolean {
  for (let at = 1; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Prefers an unknown whose projection loses nothing, then the one that makes the fewest rows. */
function easiestColumn(rows: readonly Row[]): { column: number; exact: boolean } {
  let best = { column: 0, exact: false, cost: Infinity };
  for (let column = 1; column < rows[0].length; column++) {
    let [lower, upper, largest, smallest] = [0, 0, 0, 0];
    for (const row of rows) {
      if (row[column] > 0) lower++;
      if (row[column] < 0) upper++;
      largest = Math.max(largest, row[column]);
      smallest = Math.min(smallest, row[column]);
    }
    if (lower + upper === 0) continue;
    const exact = largest <= 1 || smallest >= -1;
    const cost = lower * upper + (exact ? 0 : WORK_LIMIT + largest);
    if (cost < best.cost) best = { column, exact, cost };
  }
  return best;
}
