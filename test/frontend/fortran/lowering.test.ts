import { describe, expect, test } from "vitest";
import { referencesOf } from "../../../server/src/program/walk";
import { all, read, routine, show, showValue } from "./support";

const lowered = (code) => show(routine(read(`subroutine kernel(n)\n${code}\nend`)).body);
const names = (variables) => variables.map(({ name }) => name);

describe("statements", () => {
  test.each([
    ["k = 2**3**n", ["k = (2 pow (3 pow n))"]],
    ["integer class, type(2)\nclass = 1; type(1) = 2", ["class = 1", "type[1] = 2"]],
    ["k = min(n, 2, mod(n, 3)) + ishft(n, -1)", ["k = (((n min 2) min (n % 3)) + (n >> 1))"]],
    ["x = n\nk = sqrt(x)", ["x = real(n)", "k = integer(sqrt{x})"]],
    ["real a(9)\nk(i) = 2 * i\na(k(n)) = 0", ["a[(2 * n)] = 0"]],
    ["real a(9, 9)\nassociate (r => a(2, 3:))\nr(n) = 0\nend associate", ["a[(n + 2)][2] = 0"]],
    [
      "implicit none\ninterface\nreal function g(x)\nend\nend interface\nprocedure(g) :: f\ninteger k\nk = f(1)",
      ["k = integer(f(1))"],
    ],
    ["real a(9)\nread *, n, a", ["io &a sets n"]],
    [
      "if (n) 1, 2, 2\n1 k = 1\n2 k = 2\n3 k = 3",
      ["if (n < 0) { label 1 }", "if (n == 0) { label 2 }", "label 2", "1:", "k = 1", "2:", "k = 2", "k = 3"],
    ],
    [
      "select case (n)\ncase default\nk = 0\ncase (1, 3:)\nk = 1\nend select",
      ["if ((n == 1) || (n >= 3)) { k = 1 } else { k = 0 }"],
    ],
    [
      "do 1 i = 1, n\nif (i > 2) goto 1\ngoto 2\n1 continue\n2 return",
      ["for i = 1, n, 1 { if (i > 2) { continue 0 }; break 0 }", "return"],
    ],
    ["do 1 i = 1, n\ngoto 1\n1 k = i", ["for i = 1, n, 1 { label 1; 1:; k = i }"]],
    [
      "o: do i = 1, n\ndo j = 1, n\ncycle o\nexit\nend do\nend do o",
      ["for i = 1, n, 1 { for j = 1, n, 1 { continue 1; break 0 } }"],
    ],
  ])("%s", (code, expected) => expect(lowered(code)).toEqual(expected));
});

describe("array statements", () => {
  const arrays = (code) => lowered(`real a(0:9), b(0:9, 0:3)\n${code}`);

  test.each([
    ["b = 0", ["for #2 = 0, 3, 1 { for #1 = 0, 9, 1 { b[#2][#1] = 0 } }"]],
    ["a(::3) = b(n, :)", ["for #1 = 0, 3, 1 { a[(#1 * 3)] = b[#1][n] }"]],
    ["a(:8) = a(1:)", ["for #1 = 0, 8, 1 { a[#1] = a[(#1 + 1)] }"]],
    ["a(1:) = a(:8)", ["for #1 = 0, 8, 1 { a[((8 - #1) + 1)] = a[(8 - #1)] }"]],
    ["a(:4) = a(9:5:-1)", ["for #1 = 0, 4, 1 { a[#1] = a[((#1 * -1) + 9)] }"]],
    ["b(:, 1) = b(:, n)", ["for #1 = 0, 9, 1 { b[1][#1] = b[n][#1] }"]],
    ["a = a / a(0)", ["a scalar operand = a[0]", "for #1 = 0, 9, 1 { a[#1] = (a[#1] / a scalar operand) }"]],
    ["x = sum(a)", ["sum(a) = 0", "for #1 = 0, 9, 1 { sum(a) = (sum(a) + a[#1]) }", "x = sum(a)"]],
    ["where (a > 0) a = 1", ["for #1 = 0, 9, 1 { if (a[#1] > 0) { a[#1] = 1 } }"]],
    ["do concurrent (i = 0:9:3)\na(i) = 1\nend do", ["for i = 0, 3, 1 { a[(i * 3)] = 1 }"]],
  ])("%s", (code, expected) => expect(arrays(code)).toEqual(expected));

  test.each([
    ["a(1:8) = a(:7) + a(2:)", 32],
    ["a = a(9:0:-1)", 40],
    ["b(:3, :) = transpose(b(:3, :))", 64],
    ["forall (i = 1:9) a(i) = a(i - 1)", 36],
  ])("%s needs a temporary", (code, bytes) => {
    expect(arrays(code)).toEqual([
      `a temporary = allocate(${bytes})`,
      expect.stringContaining("{ a temporary["),
      expect.stringContaining("= a temporary["),
    ]);
  });
});

describe("variables", () => {
  test("a dummy's strides hold their values from entry", () => {
    const text = "subroutine kernel(a, b, n, m)\nreal*8 a(n, *), b(m, 1)\nn = 0\na(1, 2) = b(1, 2)\nend";
    const { body, parameters } = routine(read(text));
    expect(show(body)[0]).toBe("size(a,1) = n");
    const slowest = referencesOf(body[2]).map(({ place }) => place.path[0]);
    expect(slowest.map(({ stride, extent }) => [showValue(stride), extent])).toEqual([
      ["(8 * m)", undefined],
      ["(8 * size(a,1))", undefined],
    ]);
    expect(parameters.map((each) => Boolean(each.restrict))).toEqual([true, true, false, false]);
  });

  test("COMMON members are shared by position", () => {
    const { routines } = read(
      "subroutine p\ncommon /c/ n, a(4)\na(n) = 0\nend\nsubroutine q\ncommon /c/ m, b(2, 2)\nb(m, 1) = 0\nend",
    );
    const [p, q] = routines.map(({ body }) => body[0].target.place);
    expect(q.root).toBe(p.root);
    expect(q.path[1].index.variable).toBe(p.path[0].index.variable);
    expect([p.root.within.offset, p.root.within.block.bytes.value]).toEqual([4, 20]);
  });

  test("modules come in any order, with renames", () => {
    const program = read(`subroutine kernel\nuse b, only: size => n\nk = size\nend
      module b\nuse a\ninteger, parameter :: n = 2 * m\nend module\nmodule a\ninteger, parameter :: m = 21\nend module`);
    expect(routine(program).body[0].value).toEqual({ kind: "constant", value: 42, name: "n" });
  });

  test("hidden arguments line up with hidden parameters", () => {
    const program = read(`program p
      real :: a(0:9, 20)
      real, allocatable :: w(:)
      call kernel(y = a(2, :), x = a, z = w)
    contains
      subroutine kernel(x, y, z, k)
        real :: x(:, :), y(:)
        real, allocatable :: z(:)
        integer, optional :: k
        allocate (z(0:size(y)))
      end subroutine
    end`);
    const [call] = all(routine(program, "p").body, "evaluate")[0].values;
    const { parameters, body } = routine(program);
    expect(names(parameters).map((name, at) => `${name}=${showValue(call.arguments[at])}`)).toEqual([
      "x=&a",
      "size(x,1)=10",
      "size(x,2)=20",
      "y=&a[1][2]",
      "size(y,1)=20",
      "stride(y,1)=40",
      "z=w",
      "lbound(z,1)=lbound(w,1)",
      "size(z,1)=size(w,1)",
      "k={k}",
    ]);
    expect(show(body)).toEqual([
      "lbound(z,1) = 0",
      "size(z,1) = (size(y,1) + 1)",
      "z = allocate((4 * size(z,1)))",
    ]);
  });

  test("a function returns its result", () => {
    expect(show(routine(read("integer function kernel(n) result(r)\nr = n\nend")).body)).toEqual([
      "r = n",
      "return r",
    ]);
  });
});
