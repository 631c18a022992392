import { expect, test } from "vitest";
import { rangeOf } from "../../server/src/trace/bounds";
import { accessesOf, assumptionsOf, bind, elementsOf, trace } from "./support";

const inKernel = (body) =>
  bind(
    `double a[4000], b[4000], m[50][70]; int c[4000], d[4000]; int pick(void);\nvoid kernel(void) {\n${body}\n}`,
  );

const upTo = (count, value = (at) => at) => Array.from({ length: count }, (_, at) => value(at));

test("an index array spreads evenly over the array that it indexes", async () => {
  const kernel = await inKernel("for (int i = 0; i < 4000; i++) a[c[i]] = 0;");
  const elements = elementsOf(kernel, "a");
  expect(elements.every((each) => each >= 0 && each < 4000)).toBe(true);
  // n draws from n values hit n (1 - 1/e) = 2528 of them, with a standard deviation of 20.
  expect(Math.abs(new Set(elements).size - 2528)).toBeLessThan(80);
  expect(assumptionsOf(kernel)).toEqual(["`c[i]` is assumed to be random, from 0 to 3,999."]);
  const [index, gather] = accessesOf(kernel.nests[0].body);
  expect([index.assumedStride, gather.assumedStride]).toEqual([false, true]);
  expect(rangeOf(gather.offset, [[0, 3999]])).toEqual([0, 8 * 3999]);
});

test("one element has one value, and another array has others", async () => {
  const kernel = await inKernel(`for (int i = 0; i < 50; i++) a[c[i]] = b[d[i]];
    for (int j = 50; j > 0; j--) a[c[j - 1]] = 0;`);
  const elements = elementsOf(kernel, "a");
  expect(elements.slice(50).reverse()).toEqual(elements.slice(0, 50));
  expect(elementsOf(kernel, "b")).not.toEqual(elements.slice(0, 50));
});

test("a pivot picks a row, which is then walked in order", async () => {
  const kernel = await inKernel(
    "for (int i = 0; i < 200; i++) { int p = pick(); for (int j = 0; j < 70; j++) m[p][j] = 0; }",
  );
  const elements = elementsOf(kernel, "m");
  expect(elements.map((each) => each % 70)).toEqual(upTo(200 * 70, (at) => at % 70));
  expect(Math.max(...elements)).toBeLessThan(50 * 70);
  expect(assumptionsOf(kernel)).toContain("`p` is assumed to be random, from 0 to 49.");
});

test.each([
  [100, 20],
  [400, 10],
])("%i compressed rows of %i follow each other", async (rows, length) => {
  const kernel = await inKernel(
    `for (int i = 0; i < ${rows}; i++) for (int k = c[i]; k < c[i + 1]; k++) a[k] = 0;`,
  );
  expect(elementsOf(kernel, "a")).toEqual(upTo(rows * length));
  expect(assumptionsOf(kernel)).toEqual([
    `\`c\` is assumed to hold offsets that grow by ${length} from each to the next.`,
  ]);
});

test("offsets and indices count from 1 in Fortran", async () => {
  const kernel = await bind(
    `subroutine kernel(row, col, v, x, s)
       integer :: row(*), col(*), i, k
       real(8) :: v(*), x(5), s
       do i = 1, 10
         do k = row(i), row(i + 1) - 1
           s = s + v(k) * x(col(k))
         end do
       end do
     end`,
    { language: "fortran-free" },
  );
  expect(elementsOf(kernel, "v")).toEqual(upTo(200));
  expect([...new Set(elementsOf(kernel, "x"))].sort()).toEqual(upTo(5));
});

test("any other bound that is read is a size", async () => {
  const kernel = await inKernel("for (int i = 0; i < 2; i++) for (int j = 0; j < c[i]; j++) a[j] = 0;");
  expect(elementsOf(kernel, "a")).toEqual(upTo(2000, (at) => at % 1000));
  expect(assumptionsOf(kernel)).toEqual(["`c[i]` is assumed to be 1000."]);
});

test("a counter under a branch on data advances evenly", async () => {
  const kernel = await inKernel("int k = 0; for (int i = 0; i < 9; i++) { a[k] = 0; if (b[i] > 0) k += 2; }");
  expect(elementsOf(kernel, "a")).toEqual(upTo(9, (at) => 2 * at));
  expect(assumptionsOf(kernel)).toEqual(["`k` is assumed to advance evenly."]);
});

test("so does the counter that a `while` tests", async () => {
  const kernel = await inKernel("int k = 0; while (k < 900) { if (c[k] < 0) { a[k] = 0; k++; } k++; }");
  expect(elementsOf(kernel, "a")).toEqual(upTo(10, (at) => 2 * at));
});

test("a backward jump is not taken", async () => {
  const kernel = await inKernel("for (int i = 0; i < 2; i++) { again: a[i] = 0; if (b[i]) goto again; }");
  expect(trace(kernel)).toEqual(["a+0!", "b+0", "a+8!", "b+8"]);
  expect(assumptionsOf(kernel)).toEqual(["The jump on line 3 is assumed not to be taken."]);
});

test("defaults let a loop up to a difference of sizes run", async () => {
  const kernel = await bind(`void kernel(double *a, double *b, int m, int p, int q) {
    for (int i = 0; i < p + q; i++) a[i] = 0;
    for (int i = 0; i < m - p - q; i++) b[i] = 0; }`);
  expect(elementsOf(kernel, "b")).toHaveLength(1000 - 300 - 300);
});

test.each([
  ["a clean-up loop", "for (int i = n % 4; i < n; i++) a[i] = 0;", 1000],
  ["a ring", "for (int i = 0; i < 1500; i++) a[i % n] = 0;", 1000],
  [
    "a walk in either direction",
    "for (int i = inc > 0 ? m : n; i < (inc > 0 ? n : m); i++) a[i * inc] = 0;",
    1000,
  ],
])("defaults suit %s", async (_, body, elements) => {
  const kernel = await bind(`void kernel(double *a, int m, int n, int inc) { ${body} }`);
  expect(new Set(trace(kernel)).size).toBe(elements);
});

test("a number of levels is small", async () => {
  const kernel = await bind(
    "void kernel(double *a, int levels) { for (int l = 0; l < levels; l++) for (int i = 0; i < 1 << l; i++) a[i] = 0; }",
  );
  expect(trace(kernel)).toHaveLength(2 ** 10 - 1);
});
