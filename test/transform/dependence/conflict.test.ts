import fc from "fast-check";
import { expect, test } from "vitest";
import { conflictsIn, directionVectors } from "../../../server/src/transform/dependence/conflict";
import { Region } from "../../../server/src/transform/dependence/region";
import { loopsIn } from "../../../server/src/transform/dependence/syntax";
import { read } from "../consider";

const NAMES = ["i", "j", "k"];
const small = (min, max) => fc.integer({ min, max });
const affine = fc.tuple(small(-3, 3), small(-2, 2), small(-2, 2), small(-2, 2));
const loop = fc.record({
  from: small(0, 2),
  trips: small(2, 5),
  step: fc.constantFrom(1, 1, 2, 3, -1, -2),
  lean: small(-1, 1),
});
const nests = fc.record({
  loops: fc.tuple(loop, loop, loop),
  written: fc.tuple(affine, affine),
  fetched: fc.tuple(affine, affine),
  guard: fc.option(affine, { freq: 2 }),
});

const spell = ([constant, ...factors]) =>
  [constant, ...factors.map((each, at) => `(${each}) * ${NAMES[at]}`)].join(" + ");
const valueAt = ([constant, ...factors], point) =>
  factors.reduce((sum, each, at) => sum + each * point[at], constant);

function sourceOf({ loops, written, fetched, guard }) {
  const headers = loops.map(({ from, trips, step, lean }, at) => {
    const [index, first] = [NAMES[at], at ? `${from} + (${lean}) * ${NAMES[at - 1]}` : from];
    return `for (int ${index} = ${first}; ${index} ${step > 0 ? "<" : ">"} ${from + trips * step}; ${index} ${step > 0 ? "+" : "-"}= ${Math.abs(step)})`;
  });
  const element = (subscripts) => `a${subscripts.map((each) => `[200 + ${spell(each)}]`).join("")}`;
  const statement = `${guard ? `if (${spell(guard)} >= 0)` : ""} ${element(written)} = ${element(fetched)};`;
  return `double a[400][400]; void kernel(void) { ${headers.join(" ")} ${statement} }`;
}

function iterationsOf({ loops, guard }) {
  let points = [[]];
  for (const { from, trips, step, lean } of loops) {
    points = points.flatMap((point) => {
      const inner = [];
      for (
        let index = from + lean * (point.at(-1) ?? 0);
        (from + trips * step - index) * step > 0;
        index += step
      ) {
        inner.push([...point, index]);
      }
      return inner;
    });
  }
  return points.filter((point) => !guard || valueAt(guard, point) >= 0);
}

test("finds exactly the directions that running a random nest shows", async () => {
  let dependent = 0;
  const agrees = async (nest) => {
    const program = await read("a.c", sourceOf(nest));
    const [routine] = program.routines;
    const { conflicts } = conflictsIn(new Region(program, routine, routine.body));
    const flow = conflicts.find(({ first }) => first.reference.access === "read");
    const found = directionVectors(flow, loopsIn(routine.body)).map(String);

    const points = iterationsOf(nest);
    const cell = (subscripts, point) => subscripts.map((each) => valueAt(each, point)).join();
    const writes = points.map((point) => cell(nest.written, point));
    const seen = new Set();
    for (const reader of points) {
      const wanted = cell(nest.fetched, reader);
      for (const writer of points.filter((_, at) => writes[at] === wanted)) {
        seen.add(String(writer.map((index, at) => Math.sign((index - reader[at]) * nest.loops[at].step))));
      }
    }
    dependent += Number(seen.size > 0);
    expect(found.sort()).toEqual([...seen].sort());
  };
  await fc.assert(fc.asyncProperty(nests, agrees), { seed: 7, numRuns: 500 });
  expect(dependent).toBeGreaterThan(100);
});

test.each([
  ["a[i - 1]", false],
  ["a[i + 1]", true],
])(
  "compares sibling loops: does the second read %s before the first has written it?",
  async (element, early) => {
    const header = "for (int i = 1; i < n; i++)";
    const program = await read(
      "a.c",
      `double a[99], b[99]; void kernel(int n) { ${header} a[i] = 1; ${header} b[i] = ${element}; }`,
    );
    const [routine] = program.routines;
    const [first, second] = loopsIn(routine.body);
    const { conflicts } = conflictsIn(new Region(program, routine, [first, second]));
    const across = conflicts.find((each) => each.first.loops[0] === first && each.second.loops[0] === second);
    expect(across.mayMeet([{ first, second, direction: -1 }])).toBe(early);
  },
);
