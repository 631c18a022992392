import { describe, expect, test } from "vitest";
import { statementsIn } from "../../../server/src/program/walk";
import { assumptionsOf, bind, trace } from "../../bind/support";
import { nestsIn, read } from "./support";

const kernel = (code, before = "", after = "") =>
  `double a[100], b[100];\n${before}\nvoid kernel(void) { int i = 0, n = 4; double *p = a, *end = a + 4;\n${code} }\n${after}`;

/** The elements that are touched, as `a3` for a read and `a3!` for a write. */
async function touched(text, assume?) {
  const bound = await bind(text, { assume });
  expect(assumptionsOf(bound)).toEqual([]);
  return trace(bound)
    .map((each) => each.replace(/\+(\d+)/, (_, offset) => offset / 8))
    .join(" ");
}

/** A nest that shows the value which the loop before it left. */
const shows = (value) => `for (int k = 0; k < 1; k++) b[${value}] = 0;`;

describe("loops that count", () => {
  test.each([
    [`while (i < n) { a[i] = 0; i++; } ${shows("i")}`, "a0! a1! a2! a3! b4!"],
    ["while (i < n) { i += 2; a[i] = 0; }", "a2! a4!"],
    ["while (i < n) a[i++] = 0;", "a0! a1! a2! a3!"],
    ["while (i < n) { if (++i == 2) continue; a[i] = 0; }", "a1! a3! a4!"],
    ["i = 1; while (i < 20) { a[i] = 0; i *= 3; }", "a1! a3! a9!"],
    ["while (i < 9 && i < n - 1) a[i++] = 0;", "a0! a1! a2!"],
    ["i = 9; while (i < n) a[i++] = 0;", ""],
    [`while (n--) a[n] = 0; ${shows("n + 10")}`, "a3! a2! a1! a0! b9!"],
    [`while (--n > 0) a[n] = 0; ${shows("n + 10")}`, "a3! a2! a1! b10!"],
    ["while (n-- > 1) *p++ = 0;", "a0! a1! a2!"],
    ["while (n--) { if (n == 1) break; a[n] = 0; }", "a3! a2!"],
    ["while (n) { a[n] = 0; n -= 2; }", "a4! a2!"],
    ["do a[i++] = 0; while (i < n);", "a0! a1! a2! a3!"],
    ["i = 9; do a[i++] = 0; while (i < n);", "a9!"],
    ["do a[n] = 0; while (--n);", "a4! a3! a2! a1!"],
    [`do a[i] = 0; while (i++ < 2); ${shows("i")}`, "a0! a1! a2! b3!"],
    ["for (; i < n;) a[i++] = 0;", "a0! a1! a2! a3!"],
    ["for (int k = 5; i < n; i++, k++) { if (i == 1) continue; a[k] = 0; }", "a5! a7! a8!"],
    [`for (p = a; p < end; p++) *p = 0; ${shows("p - a")}`, "a0! a1! a2! a3! b4!"],
    ["for (p = a + 1; p != end; ++p) *p = p[1];", "a2 a1! a3 a2! a4 a3!"],
    ["for (p = a; p <= end; p += 2) *p = 0;", "a0! a2! a4!"],
    ["for (p = a; p + 1 < end; p += 2) *p = 0;", "a0! a2!"],
    ["for (p = end - 1; p >= a; p--) *p = 0;", "a3! a2! a1! a0!"],
    ["p = end; while (a < p) *--p = 0;", "a3! a2! a1! a0!"],
    ["while (++p < end) *p = 0;", "a1! a2! a3!"],
    ["for (double (*row)[2] = (void *)a; row < (double (*)[2])end; row++) (*row)[1] = 0;", "a1! a3!"],
    ["for (i = 1; i < 3; i++) for (p = a + 10 * i; p < a + 11 * i; p++) *p = 0;", "a10! a20! a21!"],
    ["for (i = 0; i < 3; i++) do { if (i == 1) break; a[i] = 0; } while (0);", "a0! a2!"],
  ])("%s", async (code, expected) => expect(await touched(kernel(code))).toBe(expected));

  test("a limit may call a function without effects", async () => {
    const text = kernel("for (i = 0; i < half(n); i++) a[i] = 0;", "", "int half(int n) { return n / 2; }");
    expect(await touched(text)).toBe("a0! a1!");
  });

  test.each([
    ["for (i = 0; i < strlen(s); i++) a[i] = 0;", "strlen(s)"],
    ["for (p = x; p != y; p++) a[p - x] = 0;", "y - p"],
    ["while (error > 0.5) { a[i++] = 0; error /= 2; }", "trips of the while loop on line 4"],
    ["do { a[i++] = 0; error /= 2; } while (error > 0.5);", "trips of the do loop on line 4"],
    ["for (;;) a[i++] = 0;", "trips of the for loop on line 4"],
  ])("the count of `%s` is assumed, and can be given", async (code, name) => {
    const text = kernel(code, "char *s; double *x, *y, error;");
    expect(assumptionsOf(await bind(text)).join()).toContain(name.replace("trips of the ", ""));
    expect(trace(await bind(text, { assume: { [name]: 2 } }))).toEqual(["a+0!", "a+8!"]);
  });

  test("a condition on data ends a counted loop early", async () => {
    const bound = await bind(kernel("while (b[i] > 0.5 && i < 2) a[i++] = 0;"));
    expect(trace(bound)).toEqual(["b+0", "a+0!", "b+8", "a+8!"]);
    expect(assumptionsOf(bound).join()).toContain("early exit");
  });
});

describe("blocks of memory", () => {
  test.each([
    ["memset(a + 1, 0, 9 * sizeof *a);", "a1! a2! a3! a4! a5! a6! a7! a8! a9!"],
    ["memcpy(a, b + 5, (n - 2) * sizeof(double));", "b5 a0! b6 a1!"],
    ["for (i = 0; i < 2; i++) __builtin_memmove(&a[10 * i], b, 8 * i + 4);", "b0 a0! b0 a10! b1 a11!"],
    ["for (i = 0; i < 2; i++) memcpy(a + 2 * i, b, 16);", "b0 a0! b0 a2!"],
  ])("%s", async (code, expected) => expect(await touched(kernel(code))).toBe(expected));

  test("a copy between scalars is no loop", () => {
    expect(nestsIn(read(kernel("memcpy(&i, &n, sizeof i);")).routines[0].body)).toEqual([]);
  });
});

describe("a limit that changes is not a count", () => {
  const BEFORE = "int m; struct list { int size; } s, *t, *u;";
  const AFTER = `void shrink(void) { m--; } void relay(void) { shrink(); } void idle(void) { a[0] = m; }
    void push(struct list *list) { list->size++; } int next(void) { return m++; } int size(void) { return m; }`;
  const indexOf = (code) => {
    const { body } = read(kernel(code, BEFORE, AFTER)).routines[0];
    return statementsIn(body).find(({ kind }) => kind === "loop").index.name;
  };

  test.each([
    "for (i = 0; i < n; i++) i += 2;",
    "for (i = 0; i < n; i++) g(&i);",
    "for (i = 0; i < n; i++) n--;",
    "int *q = &n; for (i = 0; i < n; i++) *q -= 1;",
    "for (i = 0; i < t->size; i++) t->size--;",
    "for (i = 0; i < m; i++) relay();",
    "for (m = 0; m < n; m++) relay();",
    "for (i = 0; i < t->size; i++) push(t);",
    "for (i = 0; i < s.size; i++) push(&s);",
    "for (i = 0; i < next(); i++);",
    "for (i = 0; i < unseen(); i++);",
    "for (i = 0; i < size(); i++) m--;",
    "for (i = 0; i < size(); i++) relay();",
    "for (; i < n;) { if (m) continue; i++; }",
    "for (; p < end; p++) end--;",
  ])("%s", (code) => expect(indexOf(code)).toBe("for"));

  test.each(["for (i = 0; i < m; i++) idle();", "for (i = 0; i < size(); i++) idle();"])(
    "unlike %s",
    (code) => expect(indexOf(code)).toBe("i"),
  );
});
