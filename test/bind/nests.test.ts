import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { assumptionsOf, bind, trace, traceOf } from "./support";

const inKernel = (body) => bind(`double a[9000], b[9000]; long c[9000];\nvoid kernel(void) {\n${body}\n}`);

/** Runs C as JavaScript. It must keep to what both share, and touch memory only as `a[...] = 0`. */
function asJavaScript(body) {
  const script = body.replaceAll(/\bint\b/g, "let").replaceAll(/a\[([^\]]*)\] = 0/g, 'write("a", $1)');
  return traceOf(new Function("read", "write", script));
}

describe("gives the addresses that running the loops gives", () => {
  test.each([
    "for (int i = 9; i >= 0; i -= 2) for (int j = i; j < 12; j += 3) a[i * 12 + j] = 0;",
    "for (int i = 0; i < 5; i++) { int row = i * 7; for (int j = 0; j < 7; j++) a[row + j] = 0; }",
    "int k = 3; for (int i = 0; i < 5; i++) for (int j = 0; j < 4; j++) { a[k] = 0; k += 2; }",
    "int k = 0; for (int i = 0; i < 9; i++) for (int j = 0; j <= i; j++) { a[k] = 0; k++; }",
    "int k = 0; for (int i = 0; i < 9; i++) for (int j = i + 1; j < 9; j++) { a[k] = 0; k++; }",
    "int k = 0; for (int i = 0; i < 6; i++) for (int j = 0; j < i; j++) for (int l = 0; l < i; l++) { a[k] = 0; k++; }",
    "int k = 0, d = 1; for (int i = 1; i < 20; i += 3) { a[k] = 0; k += d; d += 2; }",
    "int p = 8; for (int i = 0; i < 9; i++) { a[p] = 0; p = i; }",
    "int i, k = 0; for (i = 0; i < 10; i += 4) k += 5; for (int j = i; j < k; j++) a[j] = 0;",
    "int k = 7; for (int i = 5; i < 2; i++) k = i; for (int j = 0; j < k; j++) a[j] = 0;",
    "for (int i = 0; i < 9; i++) for (int j = 0; j < 9; j++) if (i != j && j % 2) a[j] = 0; else a[i] = 0;",
    "for (int i = 0; i < 9; i++) { if (i % 3 == 0) continue; a[i] = 0; if (i > 5) continue; a[i + 1] = 0; }",
    "for (int i = 0; i < 9; i++) { if (i > 2) { if (i < 6) continue; a[0] = 0; } a[i] = 0; }",
    "for (int i = 0; i < 9; i++) { int j = i; if (i > 4) j = 8 - i; a[j] = 0; a[i < 2 ? 0 : i - 2] = 0; }",
    "for (int i = 0; i < 6; i++) for (int j = 0; j < 9; j++) { a[i] = 0; if (j > i) break; a[j] = 0; }",
    "for (int i = 0; i < 6; i++) for (int j = 0; j < 9; j += 2) { if (j == i) break; a[j] = 0; }",
    "for (int i = 0; i < 9; i++) for (int j = 0; j < 4; j++) { if (i + j > 6) return; a[j] = 0; }",
    "for (int i = 0; i < 9; i++) { if (i > 3) return; a[i] = 0; } for (int j = 0; j < 2; j++) a[j] = 0;",
    "for (int s = 1; s < 40; s *= 2) for (int i = 0; i < 64; i += 2 * s) a[i + s] = 0;",
    "for (int s = 100; s > 0; s >>= 1) a[s] = 0;",
    "int w = 1; for (int l = 0; l < 5; l++) { for (int i = 0; i < w; i++) a[i] = 0; w *= 3; }",
    "for (int i = 1; i < 6; i++) for (int j = 2 * i; j < 30; j += i) a[j] = 0;",
  ])("%s", async (body) => {
    const kernel = await inKernel(body);
    expect(trace(kernel)).toEqual(asJavaScript(body));
    expect(assumptionsOf(kernel)).toEqual([]);
  });

  test("random nests, whenever they are analysed", async () => {
    const small = fc.integer({ min: 0, max: 4 });
    const term = fc.constantFrom("i", "j", "k", "m", "2", "i + 1", "2 * j", "5 - i");
    const condition = fc
      .tuple(term, fc.constantFrom("<", ">=", "==", "!="), term)
      .map((each) => each.join(" "));
    const simple = fc.oneof(
      term.map((each) => `a[${each}] = 0;`),
      fc.tuple(fc.constantFrom("k +=", "m =", "m +=", "k ="), term).map((each) => `${each.join(" ")};`),
    );
    const conditional = fc
      .tuple(condition, fc.oneof(simple, fc.constantFrom("continue;", "break;", "return;")))
      .map(([when, action]) => `if (${when}) { ${action} }`);
    const block = fc
      .array(fc.oneof(simple, simple, conditional), { maxLength: 3 })
      .map((all) => all.join(" "));
    const bound = fc.constantFrom("0", "3", "i", "i - 2", "6 - i");
    const nest = fc.tuple(small, small, block, bound, bound, small, block, block).map(
      ([start, step, before, first, last, innerStep, inner, after]) => `int i, j = 1, k = 2, m = 3;
        for (i = ${start}; i < 7; i += ${step + 1}) { ${before}
          for (j = ${first}; j <= ${last}; j += ${innerStep + 1}) { a[j] = 0; ${inner} } ${after} }`,
    );
    let compared = 0;
    for (const body of fc.sample(nest, { seed: 1, numRuns: 500 })) {
      const kernel = await inKernel(body);
      if (kernel.nests[0].status === "skipped" || assumptionsOf(kernel).length > 0) continue;
      expect(trace(kernel), body).toEqual(asJavaScript(body));
      compared++;
    }
    expect(compared).toBeGreaterThan(200);
  });
});

test("reads come in source order, then the write", async () => {
  const kernel = await inKernel("for (int i = 1; i < 2; i++) a[i] += b[i + 1] * b[0];");
  expect(trace(kernel)).toEqual(["a+8", "b+16", "b+0", "a+8!"]);
});

test("follows a pointer that walks", async () => {
  const kernel = await inKernel(
    "double *p = a + 1; for (int i = 0; i < 2; i++) { for (int j = 0; j < 2; j++) *p++ = 0; p += 3; }",
  );
  expect(trace(kernel)).toEqual(["a+8!", "a+16!", "a+48!", "a+56!"]);
});

test("guards what a condition on indices keeps from being read", async () => {
  const kernel = await inKernel(
    "double s; for (int i = 0; i < 2; i++) s = (i > 0 && a[i] > 0) + (i ? b[1] : b[7]);",
  );
  expect(trace(kernel)).toEqual(["b+56", "a+8", "b+8"]);
  expect(assumptionsOf(kernel)).toEqual([]);
});

test("a choice on data reads both arms", async () => {
  const kernel = await inKernel("double s; for (int i = 0; i < 1; i++) s = a[i] > 0 ? b[1] : b[2];");
  expect(trace(kernel)).toEqual(["a+0", "b+8", "b+16"]);
});

test("a branch on data takes the arm that does more, and says so", async () => {
  const kernel = await inKernel(
    "int k = 0; for (int i = 0; i < 2; i++) if (a[i] > 0) b[9] = 0; else b[k++] = a[5];",
  );
  expect(trace(kernel)).toEqual(["a+0", "a+40", "b+0!", "a+8", "a+40", "b+8!"]);
  expect(assumptionsOf(kernel)).toEqual(["The condition on line 3 is assumed to be false."]);
});

test("a branch that touches no memory needs no assumption", async () => {
  const kernel = await inKernel("int k = 0; for (int i = 0; i < 2; i++) if (a[i] > 0) k++;");
  expect(assumptionsOf(kernel)).toEqual([]);
});

test("an exit on data is not taken", async () => {
  const kernel = await inKernel("for (int i = 0; i < 2; i++) { if (a[i] < 0) goto out; b[i] = 0; } out: ;");
  expect(trace(kernel)).toEqual(["a+0", "b+0!", "a+8", "b+8!"]);
  expect(assumptionsOf(kernel)).toEqual(["The early exit on line 3 is assumed not to be taken."]);
});

test("inlines routines of the file, and names those it cannot see", async () => {
  const kernel = await bind(`double a[99]; void report(int);
    static int at(int i, int j) { if (i > 0) return 10 + j; return j; }
    static void clear(int i, int n) { for (int j = 0; j < n; j++) a[at(i, j)] = 0; }
    void kernel(void) { for (int i = 0; i < 2; i++) { clear(i, i + 1); report(i); } }`);
  expect(trace(kernel)).toEqual(["a+0!", "a+80!", "a+88!"]);
  expect(assumptionsOf(kernel)).toEqual(["What `report` reads and writes is not counted."]);
});

test.each([
  ["for (int i = 0; i < 9; i++) a[(int)(i * 0.5)] = 0;", "`a[(int)(i * 0.5)]` depends on"],
  ["int s = 0; for (int i = 0; i < 9; i += s) a[i] = 0;", "step of zero"],
  ["for (int i = 0; i < 9; i += 0) a[i] = 0;", "does not move"],
  ["for (int i = 0; i < 9; i++) for (int j = 0; j < 9; j += i - i) a[j] = 0;", "step of zero"],
  ["int f = 1; for (int i = 1; i < 9; i *= f) a[i] = 0;", "never ends"],
  ["for (int i = 0; i < 9; i *= 2) a[i] = 0;", "never ends"],
  ["int z = 0; for (int i = 0; i < 9 / z; i++) a[i] = 0;", "division by zero"],
  ["for (long i = 0; i < 1L << 52; i++) a[i * 4096] = 0;", "2^53"],
  ["long n = 1L << 40; for (long i = 0; i < n * n; i++) a[0] = 0;", "2^53"],
])("skips only the nest in %s", async (body, reason) => {
  const { nests } = await inKernel(`${body} for (int z = 0; z < 9; z++) b[z] = 0;`);
  expect(nests.map(({ status }) => status)).toEqual(["skipped", "analyzed"]);
  expect(nests[0].reason).toContain(reason);
});

test.each([
  ["unsigned k = 3; k-- > 0;", [2, 1, 0]],
  ["unsigned long k = 3; k--;", [2, 1, 0]],
  ["int k = 3; k-- >= 2;", [2, 1]],
  ["int k = 0; k++ < 3;", [1, 2, 3]],
  ["unsigned k = 0; k-- > 0;", []],
])("a condition may step the index: for (%s)", async (control, elements) => {
  const kernel = await bind(`double a[9]; void kernel(void) { for (${control}) a[k] = 0; }`);
  expect(trace(kernel)).toEqual(elements.map((element) => `a+${8 * element}!`));
});
