import { describe, expect, test } from "vitest";
import { drp } from "../../../server/src/designs/drp";
import { resultOf, workloadOf } from "./support";
import { valuesOf } from "../../../server/src/designs/parameters";

const COLUMNS = `double x[65][64];
double f(void) {
  double s = 0;
  for (int i = 0; i < 64; i++)
    for (int j = 0; j < 64; j++)
      s += x[j][i] + x[j + 1][i];
  return s;
}`;

const nest = (
  body,
  head = "",
) => `double a[40][40], b[40][40], y[4000], *q; int at[40]; volatile double v[40];
double _Complex z[40]; void g(void);
double f(${head || "void"}) { double s = 0; int k = 0;
  for (int i = 2; i < 38; i++) for (int j = 2; j < 38; j++) { ${body} }
  return s; }`;

describe("the compiled nest", () => {
  test("two overlapping columns share one run, and no read misses", async () => {
    const result = await resultOf(COLUMNS);
    expect(result.baseline).toMatchObject({ misses: 4160, bytes: 66560, counters: { reads: 8192 } });
    expect(result).toMatchObject({
      misses: 0,
      bytes: 33280,
      counters: {
        reads: 8192,
        precollects: 320,
        elementRequests: 4160,
        linesInstalled: 2112,
        writeBackBytes: 0,
      },
    });
    expect(result.references.map(({ counters }) => counters.misses)).toEqual([0, 0]);
    expect(result.baseline.references.map(({ counters }) => counters.misses)).toEqual([64, 4096]);
    expect(result.notes[0]).toBe(
      "Line 5: the unit gathers `x[j][i]`, `x[j + 1][i]`, as 1 shared run, one iteration of the loop on line 4 ahead.",
    );
    expect(result.stallCycles).toBeLessThan(result.baseline.stallCycles / 10);
  });

  test("the same in Fortran, as an array statement too", async () => {
    const subroutine = (loops) =>
      `subroutine f(x, y)\nreal(8) :: x(64, 65), y(64, 64)\ninteger :: i, j\ndo i = 1, 64\n${loops}\nend do\nend\n`;
    for (const loops of [
      "do j = 1, 64\ny(j, i) = x(i, j) + x(i, j + 1)\nend do",
      "y(:, i) = x(i, 1:64) + x(i, 2:65)",
    ]) {
      const { misses, counters } = await resultOf(subroutine(loops), { path: "f.f90" });
      expect([misses, counters.precollects, counters.elementRequests]).toEqual([0, 320, 4160]);
    }
  });

  test("the paper's example gathers N and N + 1 elements, and leaves what is written", async () => {
    const { counters, notes } = await resultOf(`double A[31][62], B[32][31], C[31][31], D[31][31];
      void f(void) { for (int i = 0; i < 31; i++) for (int j = 0; j < 31; j++) {
        C[i][j] = A[i][2 * j] + B[j][i]; D[i][j] = C[i][j] - B[j + 1][i]; } }`);
    expect(counters).toMatchObject({
      elements: 31 * (31 + 32),
      precollects: 31 * 4,
      relocatedReads: 3 * 31 * 31,
    });
    expect(notes.join()).toContain("because the loop writes `C[i][j]`");
  });

  test.each([
    ["a single loop", "for (int j = 0; j < 1000; j++) s += y[4 * j] + y[4 * j + 1];", 256, 2 * (3 * 16 + 15)],
    [
      "a run that is too long",
      "for (int i = 0; i < 2; i++) for (int j = 0; j < 1000; j++) s += y[4 * j + i];",
      512,
      2 * (32 + 31),
    ],
  ])("%s is strip-mined", async (_, loops, strip, precollects) => {
    const result = await resultOf(`double y[4000]; double f(void) { double s = 0; ${loops} return s; }`);
    expect(result).toMatchObject({
      misses: 0,
      counters: { elements: 2000, precollects, linesEvictedByInstalls: 0 },
    });
    expect(result.notes[0]).toContain(`strips of up to ${strip} iterations`);
  });

  test("32 arrays get buffers, and no more", async () => {
    const reads = Array.from({ length: 34 }, (_, row) => `m[${row}][j]`).join(" + ");
    const { counters, notes } = await resultOf(
      `double m[34][100]; double f(void) { double s = 0; for (int j = 0; j < 100; j++) s += ${reads}; return s; }`,
    );
    expect(counters.relocatedReads).toBe(3200);
    expect(notes.join()).toContain("no buffer is left for it: `m[32][j]`, `m[33][j]`");
  });

  test.each([1, 127, 128, 5000])("it stops after %i accesses, as the baseline does", async (mostAccesses) => {
    const { counters, baseline } = await resultOf(COLUMNS, { mostAccesses });
    expect([counters.reads, baseline.counters.reads]).toEqual([mostAccesses, mostAccesses]);
    expect(counters.elements).toBe(65 * (Math.ceil(mostAccesses / 128) + 1));
  });

  test("a long run can be abandoned", async () => {
    const { subject } = await workloadOf(
      COLUMNS.replace("for (int i", "for (long t = 0; t < 1000000000; t++) for (int i"),
    );
    let calls = 0;
    const checkpoint = () => {
      if (++calls > 10) throw new Error("abandoned");
    };
    expect(() => drp.runFunction(valuesOf(drp), { ...subject, mostAccesses: Infinity, checkpoint })).toThrow(
      "abandoned",
    );
  });
});

describe("legality", () => {
  test.each([
    ["a[i][j] += 1;", "the loop writes `a[i][j]`"],
    ["a[i][j] = a[i][j - 1];", "the store to `a[i][j]` may reach"],
    ["a[i][j] = a[i - 1][j];", "the store to `a[i][j]` may reach"],
    ["q[j] = a[j][i];", "nothing proves that `a` and `q` do not overlap"],
    ["if (j > i) s += a[j][i];", "a condition guards it"],
    ["if (s > 0) s += a[j][i];", "a condition guards it"],
    ["s += s > 0 ? a[j][i] : 0;", "a condition guards it"],
    ["if (s > 0) continue; s += a[j][i];", "a condition guards it"],
    ["s += a[j][i]; if (s > 9) break;", "a jump may end a loop early"],
    ["s += a[j][i]; g();", "the loops call `g`"],
    ["s += v[j];", "`v` is volatile"],
    ["s += y[j * j];", "its address does not move by a fixed stride"],
    ["s += (double) z[j];", "its 16 B elements are wider than 8 B"],
    ["s += y[k]; if (s > 0) k++;", "`k` is set under a condition"],
  ])("%s is refused", async (body, reason) => {
    const { counters, notes, misses, bytes, baseline } = await resultOf(nest(body));
    expect(notes[0]).toContain(`not relocated, because ${reason}`);
    expect([counters.precollects, misses, bytes]).toEqual([0, baseline.misses, baseline.bytes]);
  });

  test.each([
    "a[i][j] = a[i - 2][j];",
    "a[i][j] = a[i + 1][j];",
    "s += y[i * j];",
    "s += y[k]; k += 3;",
    "int row = 40 * j; s += y[row + i];",
    "for (int c = 0; c < 1; c++) s += a[j][i + c];",
  ])("%s is relocated", async (body) => {
    expect((await resultOf(nest(body))).counters.relocatedReads).toBe(36 * 36);
  });

  test("an index array is gathered, and what it points at is not", async () => {
    const { counters, notes } = await resultOf(nest("int c = at[j]; s += y[c];"));
    expect(counters.relocatedReads).toBe(36 * 36);
    expect(notes.join()).toContain("its address depends on `at[j]`: `y[c]`");
  });

  test("pointers can be taken to be apart, and that is said", async () => {
    const { misses, notes } = await resultOf(nest("q[j] = a[j][i];"), { set: { assumeNoOverlap: true } });
    expect(misses).toBe(0);
    expect(notes).toContain("It is assumed that `a` and `q` do not overlap.");
  });
});

describe("trends", () => {
  const strided = (stride, times = 1) =>
    `double y[64000]; double f(void) { double s = 0;
      for (int t = 0; t < ${times}; t++) for (int j = 0; j < 200; j++) s += y[${stride} * j]; return s; }`;

  test.each([
    ["8K:1:16", 1, 1],
    ["8K:1:16", 40, 2],
    ["48K:12:64", 40, 8],
  ])("on %s a stride of %i moves 1/%i of the bytes", async (L1, stride, factor) => {
    const { bytes, baseline } = await resultOf(strided(stride), { set: { L1 } });
    expect(baseline.bytes / bytes).toBe(factor);
  });

  test("what the plain cache keeps is asked for again", async () => {
    const { bytes, baseline, notes } = await resultOf(strided(1, 5));
    expect(bytes / baseline.bytes).toBe(5);
    expect(notes.join()).toContain("is gathered anew in each iteration of the loop on line 2");
  });

  test("with write-allocate the stores miss, and they alone if the buffers leave them room", async () => {
    const { references, baseline } = await resultOf(
      `double a[512][512], b[512][512];
       void f(void) { for (int i = 0; i < 64; i++) for (int j = 0; j < 512; j++) b[i][j] = a[j][i]; }`,
      { set: { L1: "32K:8:64", writePolicy: "allocate" } },
    );
    expect(baseline.references.map(({ counters }) => counters.misses)).toEqual([32768, 4096]);
    expect(references.map(({ counters }) => counters.misses)).toEqual([0, 4096]);
  });
});
