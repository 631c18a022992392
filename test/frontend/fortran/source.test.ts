import { describe, expect, test } from "vitest";
import { referencesOf } from "../../../server/src/program/walk";
import { all, read, reasons, routine, show } from "./support";

const cut = (text, span) => span && text.slice(span.start, span.end);

describe("fixed form", () => {
  const plain = [
    "C     A comment",
    "      SUBROUTINE KERNEL(A, N)",
    "      DIMENSION A(N, N)",
    "      DO 10 J = 1, N",
    "      DO 10 I = 2, N, 2",
    "   10 A(I,J) = A(I-1,",
    "* between",
    "     +   J) + 1",
    "      END",
  ];
  const variants = {
    plain: plain.join("\n"),
    "CRLF and a byte-order mark": "\uFEFF" + plain.join("\r\n"),
    "sequence numbers": plain.map((row, at) => row.padEnd(72) + `KERN00${at}0`).join("\n"),
    tabs: plain.map((row) => row.replace(/^ {5}\+/, "\t1").replace(/^ +(\d*) /, "$1\t")).join("\n"),
    "no blanks in DO": plain.join("\n").replace("DO 10 J = 1, N", "DO10J=1,N"),
  };

  test.each(Object.entries(variants))("%s", (_, text) => {
    const { body } = routine(read(text, { fixed: true }));
    expect(show(body)).toEqual(["for J = 1, N, 1 { for I = 2, N, 2 { A[J][I] = (A[J][(I - 1)] + 1) } }"]);
    const [load, store] = referencesOf(all(body, "store")[0]);
    expect([load.text, cut(text, store.span)]).toEqual(["A(I-1, J)", "A(I,J)"]);
    for (const { syntax } of all(body, "loop"))
      expect(cut(text, syntax.end)).toMatch(/^10\sA\(I,J\).*\+ 1$/s);
  });
});

test("a loop's syntax points into the text", () => {
  const text = `subroutine kernel(a, n) ! 😀
  real :: a(n)
  !$OMP parallel do &
  !$OMP& schedule(static)
  Rows: do i = n - 1, &  ! why
     & 1, -2; a(i) = 0
  end do Rows
  !$omp end parallel do
  do i = 1, n
  enddo
end`;
  const [loop, next] = routine(read(text)).body;
  const { header, control, first, limit, step, body, end, constructName } = loop.syntax;
  expect([header, control, first, limit, step, body, end].map((span) => cut(text, span))).toEqual([
    "do i = n - 1, &  ! why\n     & 1, -2",
    "i = n - 1, &  ! why\n     & 1, -2",
    "n - 1",
    "1",
    "-2",
    "; a(i) = 0\n  ",
    "end do Rows",
  ]);
  expect(constructName).toBe("Rows");
  expect(cut(text, loop.span)).toMatch(/^Rows: .*end do Rows$/s);
  expect(loop.directives.map((each) => each.text)).toEqual(["omp parallel do schedule(static)"]);
  expect(next.directives).toEqual([]);
});

test("an include file gives its declarations", () => {
  const program = read("subroutine kernel\ninclude 'Sizes.h'\na = 0\nend", {
    files: { "Sizes.h": "parameter (n = 7)\nreal a(n)" },
  });
  expect(show(routine(program).body)).toEqual(["for #1 = 0, 6, 1 { a[(#1 + 1)] = 0 }"]);
});

describe("what cannot be read costs only its own nest", () => {
  const GOOD = "for i = 1, 9, 1 { a[i] = 0 }";
  const around = (code, declaration = "") => `subroutine kernel(a)
${declaration}
  real a(9)
${code}
  do i = 1, 9
    a(i) = 0
  end do
end
subroutine other(a)
  real a(9)
  do i = 1, 9
    a(i) = 0
  end do
end`;
  const loop = (statement) => `  do i = 1, 9\n    ${statement}\n  end do`;

  test.each([
    [loop("a(i) = a(i +"), "", "line 5 has a syntax error"],
    [loop("a(i"), "", "line 5 has a syntax error"],
    ["  do i = 1,\n    a(i) = 1\n  end do", "", "line 4 has a syntax error"],
    ["  do i = 1, 9\n    a(i) = 1", "", "the DO on line 4 has no end"],
    [loop("if (i > 1) then"), "", "the IF on line 5 has no end"],
    [loop("b(i) = 1"), "real b(9,", "line 2 has a syntax error"],
    [loop("a(i) = b(i)"), "use far", "the module `far` was not found"],
    [loop("a = b"), "use far, only: b", "the module `far` was not found"],
    [loop("a(i) = b(i)"), "include 'gone.h'", "the include file `gone.h` was not found"],
    [loop("b(i) = 1"), "parameter (n = n + 1); real b(n)", "`n` is defined in terms of itself"],
  ])("%s after '%s'", (code, declaration, reason) => {
    const program = read(around(code, declaration));
    expect(reasons(program)).toEqual([expect.stringContaining(reason)]);
    expect(program.routines.map(({ body }) => show(body).at(-1))).toEqual([GOOD, GOOD]);
  });

  test("a routine without its END", () => {
    const program = read(around("").replace("end\nsub", "sub"));
    expect(program.routines.map(({ body }) => show(body))).toEqual([[GOOD], [GOOD]]);
  });

  test("every statement, typed one character at a time", () => {
    const statements = [
      "real(kind(1.d0)), dimension(0:n, *), intent(in) :: b, c(2) = [1, 2]",
      "character*(*) s, t*3",
      "common /g/ p(3), q // r",
      "equivalence (p(2), q), (r, s)",
      "data p, q /2*1.0/, (r(i), i = 1, 2) /1, 2/",
      "implicit real*8 (a-h), integer (k)",
      "use m, only: x => y",
      "type, extends(u) :: t; real, pointer :: v(:); end type",
      "allocate (real :: w(0:n), source = a, stat = k)",
      "if (any(a(1:n:2) > 0)) a = sum(spread(a, 2, n), dim = 2) + size(a, 1) + real(k, 8)",
      "forall (i = 1:n, j = 1:2, i > j) a(i) = merge(a(j), 1., i > 2) + dot_product(a, [(k, k = 1, 9)])",
      "select case (k); case (1:2, 3); go to (10, 20), k; case default; end select",
      "associate (z => a(2:)); where (z > 0) z = maxval(transpose(z)); end associate",
      "write (6, *, err = 10) (a(i), i = 1, 9), 'x' // s(1:2), other(a = a(::2))",
    ];
    for (const statement of statements) {
      for (let length = 1; length <= statement.length; length++) {
        const program = read(around(statement.slice(0, length)));
        expect(reasons(program).join(), statement.slice(0, length)).not.toContain("reader failed");
        expect(show(routine(program, "other").body), statement.slice(0, length)).toEqual([GOOD]);
      }
    }
  });
});
