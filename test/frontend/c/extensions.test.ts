import { expect, test } from "vitest";
import { read, show } from "./support";

const lowered = (code) =>
  show(read(`double x[9]; float _Complex z[9];\nvoid f(int n, double *p) { ${code} }`).routines[0].body);

test.each([
  ["typeof(x[0]) *q = p; q[1] = *p;", "q = p; *q[1:8] = *p"],
  ["__typeof__(*p + 1) *q = p; q[1] = *p;", "q = p; *q[1:8] = *p"],
  ["typeof(short *) q; n = q[1];", "n = *q[1:2]"],
  ["n = sizeof(typeof(x)); p = (typeof(p))x;", "n = 72; p = &x"],
  ["__auto_type q = z; q[1] = z[2];", "q = &z; *q[1:8] = z[2:8<9]"],
  ["n = ({ int k = n; k + 1; });", "k = n; n = (k + 1)"],
  ["__imag__ z[n] = __real__ z[0];", "z[n:8<9].imaginary@4 = z[0:8<9].real@0"],
  ["p = __builtin_alloca(n); p = fftw_malloc(8);", "p = allocate(n); p = allocate(8)"],
  ["register i, j = 1; static k; i = j + k;", "j = 1; i = (j + k)"],
  ["const m = 4; n = m;", "m = 4; n = 4"],
])("%s", (code, expected) => expect(lowered(code)).toBe(expected));

test("a declaration outside a function may leave out `int`", () => {
  const { routines, globals, incomplete } = read("static count = 3; static twice(n) { return 2 * n; }");
  expect(globals).toMatchObject([{ name: "count", type: { kind: "integer", bytes: 4 } }]);
  expect(routines).toMatchObject([{ name: "twice", exposed: false, parameters: [{ name: "n" }] }]);
  expect(incomplete).toBe(false);
});
