import { describe, expect, test } from "vitest";
import { nestsOf, read, routine, safeRewrites, show } from "./support";

const kernel = (code) =>
  `subroutine kernel\nreal(8) a(100), b(4, 5), c(5, 6), d(4, 6)\ninteger i, j, n\n${code}\nend`;

async function accesses(code, assume = {}) {
  const nests = await nestsOf(kernel(code), assume);
  expect(nests.flatMap((nest) => nest.reason ?? nest.assumptions)).toEqual([]);
  return nests.map((nest) => nest.accesses);
}

describe("accesses, counted on paper", () => {
  test.each([
    ["i = 1\ndo while (i <= 100)\na(i) = 0\ni = i + 3\nend do\na(1:i - 50) = 0", [34, 53]],
    ["i = 100\ndo while (10 < i)\ni = i - 2\na(i) = 0\nend do", [45]],
    ["i = 0; n = 7\ndo 1 while (.not. i >= 70)\ni = n + i\n1 a(i) = 0", [10]],
    ["i = 5\ndo while (i /= 25)\na(i) = 0\ni = i + 1\nend do", [20]],
    ["i = 9\ndo while (i < 9)\na(i) = 0\ni = i + 2\nend do", [0]],
    ["i = 1\ndo while (i < 90 .and. i < 31)\na(i) = 0\ni = i + 1\nend do", [30]],
    ["i = 1\ndo\nif (i > 12) exit\na(i) = 0\ni = i + 1\nend do", [12]],
    ["do j = 1, 4\ni = j\ndo while (i <= 4)\nb(i, j) = 0\ni = i + 1\nend do\nend do", [4 + 3 + 2 + 1]],
    ["d = matmul(b, c)", [24, 4 * 120]],
    ["a(:4) = matmul(b, c(:, 1))", [4, 4 * 20]],
    ["a(:6) = matmul(b(1, :), c)", [6, 4 * 30]],
    ["d = d + matmul(b, c)", [24, 4 * 120, 3 * 24]],
    ["d = matmul(2 * b, c)", [2 * 20, 24, 4 * 120]],
    ["d = matmul(transpose(c(:, :4)), c)", [24, 4 * 120]],
    ["b = matmul(b, c(:, :5))", [20, 4 * 100, 2 * 20]],
    ["b = cshift(d(:, :5), -1, 2)", [2 * 20]],
    ["a(:6) = eoshift(d(1, :), 2)", [6 + 4]],
    ["b = reshape(a(:20), [4, 5])", [2 * 20]],
    ["integer, parameter :: s(0:2) = [7, 8, 9]\ndo i = 1, s(1)\na(i) = s(2)\nend do", [8]],
    ["integer, parameter :: s(2, 2) = reshape([1, 2, 3, 4], [2, 2])\nreal e(s(1, 2))\ne = 0", [3]],
    ["integer, parameter :: s(10) = [(3 * i, i = 1, 10)]\na(:s(10)) = 0", [30]],
    ["a(:int(z'1F')) = 0", [31]],
  ])("%j", async (code, expected) => expect(await accesses(code)).toEqual(expected));
});

test("WHERE reads its mask, and is said to be true everywhere", async () => {
  const [nest] = await nestsOf(kernel("where (b > 0) d(:, :5) = 1"));
  expect([nest.accesses, nest.assumptions]).toEqual([
    2 * 20,
    [expect.stringContaining("assumed to be true")],
  ]);
});

test.each([
  ["a(:4) = cshift(b(:, 1), 5)", "b[1][(((#1 + 1) % 4) + 1)]"],
  ["b = reshape(a, [4, 5])", "a[((#1 + (#2 * 4)) + 1)]"],
  ["d = matmul(b, c)", "(d[(#3 + 1)][(#1 + 1)] + (b[(#2 + 1)][(#1 + 1)] * c[(#3 + 1)][(#2 + 1)]))"],
])("%s reads %s", (code, expected) => {
  expect(show(routine(read(kernel(code))).body).at(-1)).toContain(expected);
});

test("a counter stays known in a search that may end early", async () => {
  const [nest] = await nestsOf(kernel("i = 1\ndo while (i < 90 .and. a(i) > 0)\ni = i + 2\nend do"));
  expect([nest.accesses, nest.references[0].stride.bytes]).toEqual([45, 16]);
});

describe("a loop that does not count", () => {
  const TRIPS = "trips of the loop on line 4";

  test.each([
    ["do while (x > 0.1)\na = 0\nx = x / 2\nend do", 300],
    ["do\na = 0\nif (x < 0.1) exit\nend do", 300],
    ["do while (i < n)\na = 0\nif (x > 0) i = i + 1\nend do", 300],
    ["do while (maxval(a) > 0)\na = 0\nend do", 600],
  ])("keeps the loops inside: %j", async (code, expected) => {
    const [nest] = await nestsOf(kernel(code));
    expect(nest.assumptions.join()).toContain("line 4");
    expect((await nestsOf(kernel(code), { [TRIPS]: 3, i: 0, n: 9 }))[0].accesses).toBe(expected);
  });

  test.each([
    "if (x > 0) cycle\ni = i + 1",
    "i = i + 1\nn = n - 1",
    "i = i + 1\ncall other(i)",
    "i = i - 1",
    "i = 2 * i",
  ])("is not taken for one that does: %j", (body) => {
    expect(show(routine(read(kernel(`do while (i < n)\n${body}\nend do`))).body)[0]).toContain(TRIPS);
  });

  test.each(["x > 0", "i < n"])("is never rewritten: %s", (condition) => {
    const code = `do while (${condition})\ndo j = 1, 5\nb(1, j) = 0\nend do\ni = i + 1\nend do`;
    expect(safeRewrites(read(kernel(code)))).toEqual([]);
  });
});

describe("ENTRY", () => {
  const text = (before) =>
    `subroutine first(a)\nreal a(9), b(n)\na = 0\n${before}\nentry second(b, n)\nb = 1\nend\nprogram p\nreal x(20)\ncall second(x, 20)\nend`;

  test("after a RETURN starts a routine", async () => {
    const nests = await nestsOf(text("return"));
    expect(nests.map((nest) => [nest.function, nest.accesses, nest.assumptions])).toEqual([
      ["first", 9, []],
      ["second", 20, []],
    ]);
  });

  test("is otherwise passed through", async () => {
    expect((await nestsOf(text(""), { n: 5 })).map((nest) => nest.accesses)).toEqual([9, 5]);
  });
});

test("an array element carries a size into a call and out of it", async () => {
  const nests = await nestsOf(`program p
    integer dims(2)
    real a(99)
    call choose(dims(2))
    call kernel(a, dims(2))
  end
  subroutine choose(n)
    n = 40
  end
  subroutine kernel(a, n)
    real a(n)
    a = 0
  end`);
  expect(nests.map((nest) => [nest.accesses, nest.assumptions])).toEqual([[40, []]]);
});
