import { expect, test } from "vitest";
import { pageHtml } from "../../server/src/report/html";
import { treePage } from "../../server/src/report/tree";
import { LIST_WALK } from "../cli/fixtures";
import { analyzed, COLUMN_WALK, exactly, MARKED_UP, MARKUP, reported } from "./support";

test.each(["\n", "\r\n"])("the outline says what, why and what to do, with line ends of %j", async (end) => {
  const { outline } = await reported(COLUMN_WALK.replaceAll("\n", end));
  expect(outline.levels).toEqual({ L1: exactly(10_240), L2: exactly(1280) });
  expect(outline.summary.what).toBe("`a[i][j]` fetches far more memory than it uses.");
  expect(outline.summary.why).toContain("moves 4,160 bytes at each step, and uses 8 bytes of a line");
  expect(outline.summary.remedy).toMatch(/^Swap `j` and `i`.*This fix is safe\.$/);
  const [hunk] = outline.fixes[0].hunks;
  expect(hunk.line).toBe(3);
  expect(hunk.lines.filter((line) => line[0] === "+")).toEqual([
    "+  for (int i = 0; i < 640; i++)",
    "+    for (int j = 0; j < 16; j++)",
  ]);
  expect(outline.listing).toEqual(
    [3, 4, 5].map((line) => ({ line, text: COLUMN_WALK.split("\n")[line - 1] })),
  );
});

test("good code is left in peace", async () => {
  const { outline } = await reported(
    "double a[800]; void f(void) { for (int i = 0; i < 800; i++) a[i] = 1; }",
  );
  expect(outline).toMatchObject({
    summary: { severity: "none", remedy: "Nothing." },
    findings: [],
    fixes: [],
  });
  expect(outline.summary.why).toContain("100% of its L1 misses fetch data for the first time");
});

test("one field of many is not blamed on the order of the loops", async () => {
  const { outline } = await reported(`struct body { double mass, rest[7]; } *p;
    void f(void) { for (int i = 0; i < 90000; i++) p[i].mass = 0; }`);
  expect(outline.summary.remedy).toMatch(/^Keep the fields that this loop uses in arrays of their own/);
});

test("a tree's nests are ranked by cost, and the page says what it leaves out", async () => {
  const fill = (length) =>
    `double a[${length}]; void f(void) { for (int i = 0; i < ${length}; i++) a[i] = 1; }`;
  const texts = {
    "small.c": fill(80),
    "large.c": fill(8000),
    "list.c": LIST_WALK,
    "tiny.c": fill(8),
    "middle.c": fill(800),
  };
  const files = [];
  for (const [path, text] of Object.entries(texts)) files.push(await analyzed(text, { path }));
  const page = await treePage(files, { listed: 3, charted: 2, compared: 1 });
  expect(
    page.nests.map(({ outline, charts, designs }) => [outline.path, charts.status, designs.status]),
  ).toEqual([
    ["large.c", "done", "done"],
    ["middle.c", "done", "absent"],
    ["small.c", "absent", "absent"],
  ]);
  expect(page.notes.join(" ")).toMatch(
    /4 nests analysed and 1 skipped, in 5 files.*the 3 costliest.*first 2 have/,
  );
  expect(page.skipped).toMatchObject([{ path: "list.c", line: 3 }]);
  const { accesses, rows } = page.nests[0].designs.value;
  const named = (name) => rows.find((row) => row.name === name);
  expect(accesses).toBe(8000);
  // The 1,000 lines are fetched once each.
  expect(named("d2m")).toMatchObject({ hypothetical: true, misses: 1000, baseline: { misses: 1000 } });
  expect(named("inclusive").hypothetical).toBe(false);
});

test("no markup of the source stands in the document", async () => {
  const page = await treePage([await analyzed(MARKED_UP)], { listed: 1, charted: 0, compared: 0 });
  const [, json] = /id="data">(.*?)<\/script>/s.exec(pageHtml(page));
  expect(json).not.toContain("<");
  expect(JSON.parse(json).nests[0].outline.listing[0].text).toContain(MARKUP);
});
