import { expect, test } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";

const product = (rows, n) => `double a[${rows}][${n}], x[${n}], y[${rows}];
void product(void) {
  for (int i = 0; i < ${rows}; i++) {
    double sum = 0;
    for (int j = 0; j < ${n}; j++) sum += a[i][j] * x[j];
    y[i] = sum;
  }
}`;

async function hintsOn(text, cache, inclusion = "inclusive") {
  const { levels, ...rest } = parseCache(cache);
  const machine = { ...rest, levels: [...levels.slice(0, -1), { ...levels.at(-1), inclusion }] };
  const { diagnostics } = await analyze({ path: "a.c", text }, { machine });
  return diagnostics.filter(({ rule }) => rule === "inclusion-victim");
}

const SMALL_L2 = "L1=32K:512:64,L2=256K:4096:64";

// Each row brings 128 lines to L2's 4,096, so `x` ages out every 32 rows: it is fetched at rows 0, 31, 62 and 93.
test("counts the fetches of a vector that a streaming matrix pushes out", async () => {
  expect(await hintsOn(product(100, 1024), SMALL_L2)).toMatchObject([
    {
      severity: "hint",
      line: 5,
      message: expect.stringMatching(
        /^`x` is hot in L1, yet streaming `a` .* L2\. That makes 384 of its 512 L2 misses and 3% of the nest's\. Tile/,
      ),
    },
  ]);
});

test("says how far it simulated a long nest", async () => {
  const [{ message }] = await hintsOn(product(1e6, 16384), "L1=32K:8:64,L2=256K:8:64,L3=2M:16:64");
  expect(message).toMatch(/hot in L2 or above.* over the first [\d,]+ accesses/);
});

test.each([
  ["without inclusion", product(100, 1024), SMALL_L2, "non-inclusive"],
  ["when the matrix fits", product(20, 1024), SMALL_L2],
  ["when the vector is a tiny share", product(1024, 1024), "L1=32K:4:64,L2=256K:8:64,L3=2M:16:64"],
  ["when the vector is not hot", product(100, 8192), "L1=32K:8:64,L2=256K:8:64"],
])("is silent %s", async (_, ...setup) => {
  expect(await hintsOn(...setup)).toEqual([]);
});
