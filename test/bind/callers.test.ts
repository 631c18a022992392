import { describe, expect, test } from "vitest";
import { assumptionsOf, bind, trace } from "./support";

const KERNEL = "int n; double a[99]; void kernel(int from) { for (int i = from; i < n; i++) a[i] = 0; }\n";

describe("a routine that calls no other", () => {
  test("still sets a global size", async () => {
    const kernel = await bind(`${KERNEL} void set(void) { n = 2; } int main() { n = 9; set(); kernel(0); }`);
    expect(trace(kernel)).toEqual(["a+0!", "a+8!"]);
    expect(assumptionsOf(kernel)).toEqual([]);
  });

  test("casts doubt on a size that it lends to unseen code", async () => {
    const kernel = await bind(
      `${KERNEL} void ask(void) { get(&n); } int main() { n = 2; ask(); kernel(0); }`,
    );
    expect(assumptionsOf(kernel)).toEqual(["`n` is assumed to be 2."]);
  });

  test("settles the order of arrays behind global pointers", async () => {
    const kernel = await bind(`double *p, *q;
      void kernel(void) { for (int i = 0; i < 2; i++) q[i] = p[i]; }
      void early(void) { q[0] = 0; p[0] = 0; }
      void top(void) { early(); kernel(); }`);
    expect(kernel.regions.map(({ name }) => name)).toEqual(["q", "p"]);
  });
});

describe("among calls that are alike, the largest is found", () => {
  test.each([
    ["by an argument", "n = 3; kernel(2); kernel(2); kernel(0); kernel(2);"],
    ["by a global", "n = 1; kernel(0); kernel(0); n = 3; kernel(0); n = 1; kernel(0);"],
  ])("%s", async (_, calls) => {
    const kernel = await bind(`${KERNEL} int main() { ${calls} }`);
    expect(trace(kernel)).toEqual(["a+0!", "a+8!", "a+16!"]);
    expect(assumptionsOf(kernel)).toEqual([expect.stringContaining("Sizes differ between calls")]);
  });
});
