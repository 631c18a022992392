import { expect, test } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";
import { valuesOf } from "../../server/src/designs/parameters";
import { shadowTags } from "../../server/src/designs/shadow-tags";

const PASSES = 10;

async function predicted(cache, lines) {
  const plain = parseCache(cache);
  const machine = { ...plain, levels: plain.levels.with(2, { ...plain.levels[2], inclusion: "victim" }) };
  const text = `double a[${8 * lines}];
void f(void) { for (int pass = 0; pass < ${PASSES}; pass++) for (int i = 0; i < ${lines}; i++) a[8 * i] = pass; }`;
  return (await analyze({ path: "a.c", text }, { machine, exact: true })).nests[0].levels.L3.misses;
}

/** The same walk through a design that moves each line between the levels. */
function simulated(cache, lines) {
  const [L1, L2, L3] = parseCache(cache).levels;
  const model = shadowTags.create({ ...valuesOf(shadowTags), L1, L2, L3 }, { cores: 1, sites: 1 });
  for (let at = 0; at < PASSES * lines; at++) model.access(64 * (at % lines), 8, true, 0, 0);
  return model.finish().misses;
}

// L3 has 1,024 lines. The first L2 adds four ways to it, and the second half a way.
test.each([
  ["L1=1K:2:64,L2=16K:4:64,L3=64K:16:64", 1280, 1280],
  ["L1=1K:2:64,L2=16K:4:64,L3=64K:16:64", 1344, PASSES * 1344],
  ["L1=512:2:64,L2=2K:4:64,L3=64K:16:64", 1024, 1024],
  ["L1=512:2:64,L2=2K:4:64,L3=64K:16:64", 1152, PASSES * 1152],
])("a victim L3 in %s misses on %i lines as the shadow-tags design does", async (cache, lines, misses) => {
  expect([await predicted(cache, lines), simulated(cache, lines)]).toEqual([misses, misses]);
});

// The model's stated limit. In the design, half a way cannot help a set while the walk is far from it.
test("within less than a way of L3's size, the model holds a walk that the design partly loses", async () => {
  const cache = "L1=512:2:64,L2=2K:4:64,L3=64K:16:64";
  expect(await predicted(cache, 1056)).toBe(1056);
  expect(simulated(cache, 1056)).toBeGreaterThan(1056);
});
