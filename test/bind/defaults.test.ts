import { describe, expect, test } from "vitest";
import { bind, trace } from "./support";

const fortran = (body) =>
  bind(`subroutine kernel(a, lda, x, m, n, ip, iq, inc)\nreal(8) a(lda, *), x(*)\n${body}\nend\n`, {
    language: "fortran-free",
  });
const sizesOf = ({ assumed }) => Object.fromEntries(assumed.map(({ name, value }) => [name, value]));
const columns = (range, element) => `do j = 1, n\ndo i = ${range}\n${element} = 0\nend do\nend do`;

describe("the half-width of a band", () => {
  // A band of 20 diagonals on each side has 41 rows in band storage, and one side has 21.
  test.each([
    ["max(1, j - ip), min(m, j + iq)", "a(ip + 1 + i - j, j)", { ip: 20, iq: 20, m: 1000, lda: 41 }],
    ["max(1, j - ip), min(m, j + iq)", "x(i)", { ip: 20, iq: 20, m: 1000 }],
    ["min(n, j + ip), j, -1", "a(1 + i - j, j)", { ip: 20, lda: 21 }],
    ["max(ip + 2 - j, 1), ip + 1", "a(i, j)", { ip: 20, lda: 21 }],
    ["1, min(n + 1 - j, ip + 1)", "a(i, j)", { ip: 20, lda: 21 }],
    ["j - ip, j", "a(ip + 1 + i - j, j)", { ip: 20, lda: 21 }],
  ])("is small in `do i = %s` over %s", async (range, element, expected) => {
    const { nests } = await fortran(columns(range, element));
    expect(sizesOf(nests[0])).toEqual({ n: 1000, ...expected });
  });

  test.each(["1, min(j, m)", "min(j, m), m", "max(1, j - 1), m", "1, min(m, j + 1)"])(
    "is not seen in the trapezoid `do i = %s`",
    async (range) => {
      const { nests } = await fortran(columns(range, "a(i, j)"));
      expect(sizesOf(nests[0]).m).toBeGreaterThanOrEqual(500);
    },
  );
});

test("nothing is assumed of a size that only a negative increment would need", async () => {
  const start = "if (inc > 0) then\nk = 1\nelse\nk = 1 - (m - 1) * inc\nend if";
  const { nests } = await fortran(`${start}\ndo i = 1, n\nx(k) = 0\nk = k + inc\nend do`);
  expect(sizesOf(nests[0])).toEqual({ n: 1000, inc: 1 });
});

describe("a loop that the defaults would leave empty", () => {
  test("runs, though another needs its bounds the other way round", async () => {
    const kernel = await fortran("do i = ip + 1, iq\nx(i) = 0\nend do\ndo i = iq + 1, ip\nx(i) = 1\nend do");
    for (const nest of kernel.nests) {
      const { ip, iq } = sizesOf(nest);
      expect(ip).not.toBe(iq);
      expect(trace({ nests: [nest] })).toHaveLength(Math.abs(ip - iq));
    }
  });

  test("runs, though its bound is a step elsewhere", async () => {
    const { nests } = await fortran("do i = 1, n, m\nx(i) = 0\nend do\ndo i = 2, m\nx(i) = 1\nend do");
    expect(trace({ nests: [nests[1]] })).toHaveLength(19);
  });

  test("stays empty where the source says so", async () => {
    expect(trace(await fortran("m = 0\ndo i = 1, m\nx(i) = 0\nend do"))).toEqual([]);
  });
});
