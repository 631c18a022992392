import { expect, test } from "vitest";
import { pushesCodeOut } from "../../server/src/transform/edit/columns";

const card = (code, rest) => `      ${code}`.padEnd(72) + rest;

test.each([
  ["fortran-free", "x = 1", 127, false],
  ["fortran-free", "x = 1", 128, true],
  ["fortran-free", "x = 1 ! a remark", 125, false],
  ["fortran-free", "x = '!' // y", 125, true],
  ["fortran-free", `x = 1${" + 1".repeat(40)}`, 1, false],
  ["fortran-fixed", "      x = 1", 61, false],
  ["fortran-fixed", "      x = 1", 62, true],
  ["fortran-fixed", "\tx = 1", 62, true],
  ["fortran-fixed", "C     x = 1", 70, false],
  ["fortran-fixed", card("x = 1", "SEQ00010"), 0, false],
  ["c", "x = 1;", 500, false],
])("%s: %j with %i more characters", (language, text, growth, wanted) => {
  const end = text.indexOf("x") + 1;
  expect(pushesCodeOut({ language, text }, [{ start: end, end, text: "y".repeat(growth) }])).toBe(wanted);
});
