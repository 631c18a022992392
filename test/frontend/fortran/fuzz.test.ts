import fc from "fast-check";
import { expect, test } from "vitest";
import { referencesOf, statementsIn } from "../../../server/src/program/walk";
import { read, reasons } from "./support";

const SAMPLE = `#define AT(i) a(i, 1)
#define M 4
      SUBROUTINE KERNEL(a, N)
      USE OTHER
      INCLUDE 'n.h'
      DIMENSION a(N, M), B(M, M)
      COMMON /C/ X(L), K
      PARAMETER (J2 = 2)
C$OMP PARALLEL DO
      DO 10 J = 1, M
      DO 10 I = 2,
     &  N
   10 a(I,J) = AT(I - 1) + X(I)
#if M > 2
      B = MATMUL(B, CSHIFT(RESHAPE(X, (/ M, M /)), 1))
#else
\tGO TO 20
#endif
      DO WHILE (K .LT. N)
\t1 ! why
        K = K + 1
      END DO
      RETURN
      ENTRY AGAIN(N)
   20 IF (N) 10, 20, 20
      PRINT *, 'it''s', Z'FF'
      END
`;
const FRAGMENTS = [
  ..."\n\r\t &!;'\"()#\\,=*:01\uFEFF😀",
  "\n     +",
  "\n      END\n",
  "\n#if ",
  "\n#define M ",
  "\n#include ",
  "AT(",
  " ".repeat(70),
];
const OPTIONS = {
  fixed: true,
  files: { "n.h": "      INCLUDE 'n.h'", "other.f90": "module other\nuse other\nend" },
  modules: { other: "other.f90" },
};

const change = fc.tuple(
  fc.nat(SAMPLE.length),
  fc.nat(8),
  fc.oneof(fc.constantFrom("", ...FRAGMENTS), fc.string()),
);
const damaged = fc
  .array(change, { minLength: 1, maxLength: 6 })
  .map((changes) =>
    changes.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), SAMPLE),
  );
const shuffled = fc.shuffledSubarray(SAMPLE.split("\n")).map((rows) => rows.join("\n"));

function spansOf({ routines, words }) {
  const statements = routines.flatMap(({ body }) => statementsIn(body));
  const headers = statements.flatMap((each) => (each.kind === "loop" ? Object.values(each.syntax) : []));
  return [
    ...[...routines, ...statements, ...statements.flatMap(referencesOf)].map(({ span }) => span),
    ...headers.filter((each) => typeof each === "object"),
    ...words().read,
  ];
}

test("damaged fixed form never fails the reader, and every span lies in the text", () => {
  const holds = (text) => {
    const program = read(text, OPTIONS);
    expect(reasons(program).join()).not.toContain("reader failed");
    expect(
      spansOf(program).filter(({ start, end }) => !(0 <= start && start <= end && end <= text.length)),
    ).toEqual([]);
  };
  fc.assert(fc.property(fc.oneof(damaged, damaged, shuffled), holds), { seed: 72, numRuns: 600 });
});
