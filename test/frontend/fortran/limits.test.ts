import { expect, test } from "vitest";
import { read, reasons, routine, show } from "./support";

const repeated = (count, text) => Array.from({ length: count }, (_, at) => text(at)).join("");
const kernel = (code) => `subroutine kernel\nreal a(9, 9)\n${code}\nk = 1\nend`;

test.each([
  ["nested more than 200 deep", repeated(300, (at) => `do i${at} = 1, 2\n`) + "end do\n".repeat(300)],
  ["is not modelled", `a = ${"reshape(".repeat(40)}a${", [9, 9])".repeat(40)}`],
])("a statement that is %s leaves the next alone", (reason, code) => {
  const program = read(kernel(code));
  expect(reasons(program)[0]).toContain(reason);
  expect(show(routine(program).body).at(-1)).toBe("k = 1");
});

test.each([1, 2])("files that each include the next %i times come to an end", (times) => {
  const files = Object.fromEntries(
    Array.from({ length: 300 }, (_, at) => [`${at}.h`, `include '${at + 1}.h'\n`.repeat(times)]),
  );
  expect(reasons(read(kernel("include '0.h'"), { files }))[0]).toContain("more than 200 levels deep");
});

test("sizes that double on top of a guess stay short", () => {
  const doubling = repeated(60, (at) => `parameter (n${at + 1} = n${at} + n${at})\n`);
  const program = read(`subroutine kernel\nuse gone\n${doubling}real a(n60)\na = 0\nend`);
  expect(show(routine(program).body)).toEqual([expect.stringMatching(/^for .{0,2000}$/)]);
});
