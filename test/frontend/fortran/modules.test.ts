import { describe, expect, test } from "vitest";
import { nestsOf, read, reasons, routine, safeRewrites, show } from "./support";

describe("modules in other files", () => {
  const KERNEL = "subroutine kernel\nuse grid\ncall clear\nu = 0\nend";
  const modules = { grid: "lib/grid.f90", sizes: "old/sizes.f" };
  const files = {
    "lib/grid.f90":
      "module grid\nuse sizes\nreal u(2 * n)\ncontains\nsubroutine clear\nend subroutine\nend module\nprogram other\nend",
    "old/sizes.f": "C     Fixed form\n      MODULE SIZES\n      USE GRID\n      INCLUDE 'n.h'\n      END",
    "old/n.h": "      PARAMETER (N =\n     &  21)",
  };

  test("are read in their own form, round a cycle", () => {
    const program = read(KERNEL, { files, modules });
    expect(show(routine(program).body)).toEqual(["clear()", "for #1 = 0, 41, 1 { u[(#1 + 1)] = 0 }"]);
    expect(program.routines.map(({ name, included }) => [name, included])).toEqual([
      ["kernel", false],
      ["clear", true],
    ]);
    expect(program.globals[0].declaration).toEqual({ start: 18, end: 26, indirect: true });
  });

  test("are read again once they change", () => {
    read(KERNEL, { files, modules });
    const program = read(KERNEL, { files: { ...files, "old/n.h": "      PARAMETER (N = 4)" }, modules });
    expect(show(routine(program).body)[1]).toContain("0, 7, 1");
  });

  test("are missing if the file no longer has them", () => {
    const program = read(KERNEL, { files: { "lib/grid.f90": "module renamed\nend" }, modules });
    expect(reasons(program)).toEqual(["`u` is not declared, and the module `grid` was not found"]);
  });
});

describe("a size from a missing file", () => {
  const kernel = (head, body = "a(i, j) = b(i, j)") => `subroutine kernel
${head}
integer i, j, m
parameter (m = n + 1)
real(8) a(m, n), b(m, n), s
common /c/ a, s, b
do i = 1, m
  do j = 1, n
    ${body}
  end do
end do
end`;
  const HEADS = ["include 'gone.h'", "use gone", "use gone, only: n"];

  test.each(HEADS)("is assumed and stated after %s", async (head) => {
    const [assumed] = await nestsOf(kernel(head));
    expect(assumed.assumptions.join()).toMatch(/`n`/);
    const [given] = await nestsOf(kernel(head), { n: 7 });
    expect([given.accesses, given.references[0].stride.bytes]).toEqual([2 * 8 * 7, 8 * 8]);
  });

  test.each(HEADS)("makes no rewrite safe after %s", (head) => {
    expect(safeRewrites(read(kernel("parameter (n = 500)")))).not.toEqual([]);
    expect(safeRewrites(read(kernel(head)))).toEqual([]);
  });

  test.each(["x = 0", "a(:, j) = x", "s = sum(x)", "s = x(i)", "s = x%y", "s = size(x)"])(
    "is no guess where it may be an array: %s",
    (body) => {
      expect(reasons(read(kernel("use gone", body)))).toEqual([
        expect.stringContaining("`gone` was not found"),
      ]);
    },
  );

  test("may be the kind of a scalar, and not that of an array", () => {
    const text = "subroutine kernel\nuse gone\ninteger(k) i, a(9)\ni = 1_k\na(i) = 0\nend";
    expect(show(routine(read(text)).body)).toEqual([
      "i = 1",
      expect.stringContaining("unread: `k` is not declared"),
    ]);
  });
});
