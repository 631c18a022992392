import { expect, test } from "vitest";
import { consider } from "./consider";

const lines = (...parts) => parts.join("\n") + "\n";
const fixedText = async (path, text) => {
  const [best] = await consider(path, text);
  return best.fixed ?? best.reason;
};

test("moves only the controls, so comments, macros and line ends stay", async () => {
  const source = (outer, inner) =>
    `#define N 900\r\ndouble a[N][N];\r\nvoid kernel(void) {\r\n\tfor (${outer}) { // outer\r\n\t\tfor (${inner})\r\n\t\t\ta[i][j] = 0;\r\n\t}\r\n}\r\n`;
  const [columns, rows] = ["int j = 0; j < N /* wide */; ++j", "long i=1; i<=N-1; i+=2"];
  expect(await fixedText("a.c", source(columns, rows))).toBe(source(rows, columns));
});

test("offers the most contiguous order of a product first", async () => {
  const loop = (index) => `for (int ${index} = 0; ${index} < n; ${index}++)`;
  const source = (order) =>
    `double a[99][99], b[99][99], c[99][99]; void kernel(int n) { ${order.map(loop).join(" ")} c[i][j] += a[i][k] * b[k][j]; }`;
  expect(await fixedText("a.c", source(["j", "k", "i"]))).toBe(source(["i", "k", "j"]));
  expect(await consider("a.c", source(["i", "k", "j"]))).toEqual([]);
});

test.each([
  ["j = 0; j < n; j++", "i = j; i < n; i++", "i = 0; i < n; i++", "j = 0; j <= i; j++"],
  ["j = 0; j < n; j++", "i = 0; i < j; i++", "i = 0; i < n - 1; i++", "j = i + 1; j < n; j++"],
])("rewrites the triangle %s, %s", async (...controls) => {
  const source = (outer, inner) =>
    `double a[99][99]; void kernel(int n) { int i, j; for (${outer}) for (${inner}) a[i][j] = 0; }`;
  expect(await fixedText("a.c", source(controls[0], controls[1]))).toBe(source(controls[2], controls[3]));
});

test("keeps labels, column 72 and sequence numbers in fixed form", async () => {
  const card = (code, number) => code.padEnd(72) + number;
  const long = "J = 1, N" + " + 0".repeat(12);
  const source = (...headers) =>
    lines(
      "      SUBROUTINE KERNEL(A, N)",
      "      REAL A(N, N)",
      ...headers,
      "   10 A(I, J) = 0",
      "      END",
    );
  const before = source(
    card("              DO 10 I = 1, N", "KER00010"),
    card(`      DO 10 ${long}`, "KER00020"),
  );
  const after = source(
    `              DO 10 ${long.slice(0, -4)}`,
    card("     &   + 0", "KER00010"),
    card("      DO 10 I = 1, N", "KER00020"),
  );
  expect(await fixedText("a.f", before)).toBe(after);
});

test("opens a section into loops, with a new index that clashes with nothing", async () => {
  const head = ["subroutine kernel(n, j, a, w)", "  implicit none"];
  const declarations = ["  integer :: i, n, j", "  real :: a(n, j), w(0:j - 1)"];
  const before = lines(
    ...head,
    ...declarations,
    "  do i = 1, n",
    "    a(i, :) = a(i, :) * w ! scale",
    "  end do",
    "end",
  );
  const loops = ["  do k = 1, size(a, 2)", "    do i = 1, n", "      a(i, k) = a(i, k) * w(k - 1) ! scale"];
  const after = lines(...head, "  integer :: k", ...declarations, ...loops, "    end do", "  end do", "end");
  expect(await fixedText("a.f90", before)).toBe(after);
});
