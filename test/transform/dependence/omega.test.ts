import fc from "fast-check";
import { expect, test } from "vitest";
import { solvable } from "../../../server/src/transform/dependence/omega";

const BOX = 5;
const row = fc.tuple(
  fc.integer({ min: -20, max: 20 }),
  ...[0, 1, 2].map(() => fc.integer({ min: -7, max: 7 })),
);
const box = [1, 2, 3].flatMap((column) => [1, -1].map((sign) => [BOX, 0, 0, 0].with(column, sign)));
const axis = Array.from({ length: 2 * BOX + 1 }, (_, at) => at - BOX);
const points = axis.flatMap((x) => axis.flatMap((y) => axis.map((z) => [1, x, y, z])));
const valueAt = (point, coefficients) => point.reduce((sum, each, at) => sum + each * coefficients[at], 0);

test("agrees with a search of every point in a box", () => {
  const seen = { yes: 0, no: 0, maybe: 0 };
  const agrees = (equalities, inequalities) => {
    const exists = points.some(
      (point) =>
        equalities.every((each) => valueAt(point, each) === 0) &&
        inequalities.every((each) => valueAt(point, each) >= 0),
    );
    const answer = solvable(equalities, [...inequalities, ...box]);
    seen[answer]++;
    return answer === "maybe" || (answer === "yes") === exists;
  };
  const systems = fc.property(fc.array(row, { maxLength: 2 }), fc.array(row, { maxLength: 5 }), agrees);
  fc.assert(systems, { seed: 1991, numRuns: 3000 });
  expect(Math.min(seen.yes, seen.no)).toBeGreaterThan(500);
  expect(seen.maybe).toBeLessThan(15);
});

// Pugh (1991): 27 <= 11x + 13y <= 45 and -10 <= 7x - 9y <= 4 has real solutions but no integer one.
const NIGHTMARE = [
  [-27, 11, 13],
  [45, -11, -13],
  [10, 7, -9],
  [4, -7, 9],
];

test("tells integer solutions from real ones", () => {
  expect(solvable([], NIGHTMARE)).toBe("no");
});

test("answers maybe when the work is spent or the numbers outgrow a double", () => {
  expect(solvable([], NIGHTMARE, 5)).toBe("maybe");
  expect(solvable([], [[0, 2 ** 40 + 1, 2 ** 40]])).toBe("maybe");
});
