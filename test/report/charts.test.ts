import { expect, test } from "vitest";
import { Cancelled } from "../../server/src/runtime/errors";
import { COLUMN_WALK, exactly, reported } from "./support";

const chartsOf = async (text, settings?) => (await reported(text, settings)).charts();
const times = (length, value) => Array.from({ length }, (_, at) => value(at));

test("a column walk hops a row at each step, and the fix makes it fill its lines", async () => {
  const { walks, afterFixes } = await chartsOf(COLUMN_WALK);
  expect(walks).toMatchObject([{ text: "a[i][j]", line: 5, column: 7, lineBytes: 64, elementBytes: 8 }]);
  expect(walks[0].steps).toEqual(times(20, (i) => ({ cacheLine: 65 * i, byte: 0 })));
  expect(walks[0].fixedSteps).toEqual(
    times(20, (at) => ({ cacheLine: at < 16 ? at >> 3 : 65, byte: 8 * (at % 8) })),
  );
  expect(afterFixes[0]).toEqual({ L1: exactly(1280), L2: exactly(1280) });
});

test("the curve drops where a column of 640 lines, or 40 KB, fits", async () => {
  const { curve } = await chartsOf(COLUMN_WALK);
  expect(curve.map(({ bytes, level, misses, high }) => [bytes / 1024, level, misses, high])).toEqual([
    [4, undefined, 10_240, 10_240],
    [8, undefined, 10_240, 10_240],
    [16, undefined, 10_240, 10_240],
    [32, "L1", 10_240, 10_240],
    [64, undefined, 1280, 1280],
    [128, "L2", 1280, 1280],
    [256, undefined, 1280, 1280],
  ]);
});

test("an estimated curve holds the count on paper in its intervals", async () => {
  const { curve } = await chartsOf(
    COLUMN_WALK.replace("[640][520]", "[640][80008]").replace("j < 16", "j < 80000"),
  );
  expect(curve.some(({ low, high }) => low < high)).toBe(true);
  for (const { bytes, low, high } of curve) {
    const misses = (640 * 80_000) / (bytes > 40 * 1024 ? 8 : 1);
    expect([low <= misses, misses <= high], `${bytes} B`).toEqual([true, true]);
  }
});

test("rows of an odd number of lines spread their misses evenly over the sets", async () => {
  const [first, second] = (await chartsOf(COLUMN_WALK)).sets;
  expect(first.firstFill).toMatchObject({
    accesses: 512,
    total: { setsUsed: 64, cells: times(64, () => 8) },
  });
  expect(first.whole).toMatchObject({ accesses: 10_240, total: { cells: times(64, () => 160) } });
  expect(second).toMatchObject({ sets: 128, setsPerCell: 2 });
  expect(second.whole.total).toEqual({ misses: 1280, setsUsed: 128, cells: times(64, () => 10) });
});

test("rows of 4 KB put a column in one set, and each array has its own row and cost", async () => {
  const { sets, references, walks } = await chartsOf(`double a[64][512], b[512];
    void f(void) {
      for (int j = 0; j < 8; j++)
        for (int i = 0; i < 64; i++) b[128 + j] += a[i][j + 24];
    }`);
  const only = (set, misses) => times(64, (at) => (at === set ? misses : 0));
  expect(sets[0].whole.arrays).toEqual([
    { array: "a", misses: 512, setsUsed: 1, cells: only(3, 512) },
    { array: "b", misses: 1, setsUsed: 1, cells: only(16, 1) },
  ]);
  expect(references.map(({ text, accesses, levels }) => [text, accesses, levels.L1.misses])).toEqual([
    ["a[i][j + 24]", 512, 512],
    ["b[128 + j]", 1024, 1],
  ]);
  expect(references[0].share).toBeGreaterThan(0.99);
  expect(references[0].share + references[1].share).toBeCloseTo(1);
  expect(walks[1].steps).toEqual(times(8, (j) => ({ cacheLine: 16, byte: 8 * j })));
});

test("an element that straddles two lines misses in both", async () => {
  const { sets } =
    await chartsOf(`struct __attribute__((packed)) { char pad[60]; double x; char rest[60]; } a[4];
    void f(void) { for (int i = 0; i < 4; i++) a[i].x = 0; }`);
  expect(sets[0].whole.total.cells.slice(0, 9)).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 0]);
});

test("a contained Fortran routine is charted, by columns", async () => {
  const { walks } = await chartsOf(
    `program p
      real :: a(100, 100), b(100)
      b = 1
    contains
      subroutine s
        do j = 1, 100
          a(1, j) = 0
        end do
      end subroutine
    end program`,
    { path: "a.f90", function: "s" },
  );
  expect(walks[0].steps.slice(0, 3)).toEqual([
    { cacheLine: 0, byte: 0 },
    { cacheLine: 6, byte: 16 },
    { cacheLine: 12, byte: 32 },
  ]);
});

test("a row section is still known when its fix spells it out", async () => {
  const text = "subroutine s\n real :: a(1040, 640)\n do i = 1, 32\n  a(i, :) = 0\n end do\nend\n";
  const [{ steps, fixedSteps }] = (await chartsOf(text, { path: "a.f90" })).walks;
  expect([steps[1], fixedSteps[1]]).toEqual([
    { cacheLine: 65, byte: 0 },
    { cacheLine: 0, byte: 4 },
  ]);
});

test("the work on a huge nest is bounded, says its extent, and can be cancelled", async () => {
  const { charts } = await reported(`double a[8];
    void f(void) { for (long t = 0; t < 1000000000000; t++) a[0] = t; }`);
  const { sets, walks } = await charts();
  expect([sets[0].whole.accesses, walks[0].steps.length]).toEqual([1e6, 1]);
  let calls = 0;
  const checkpoint = () => {
    if (++calls > 20) throw new Cancelled();
  };
  await expect(charts({ checkpoint })).rejects.toThrow(Cancelled);
});

test("a nest that never runs has empty charts", async () => {
  const charts = await chartsOf("double a[8]; void f(void) { for (int i = 0; i < 0; i++) a[i] = 1; }");
  expect([charts.references, charts.walks, charts.sets[0].whole.accesses]).toEqual([[], [], 0]);
});
