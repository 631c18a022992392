import { beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { analyze, parseCache } from "../../server/src/analysis";
import { Memory } from "../../server/src/analysis/memory";
import { AnalysisPool } from "../../server/src/analysis/pool";
import { predict } from "../../server/src/predict";

vi.mock("../../server/src/predict", { spy: true });
beforeEach(() => void vi.mocked(predict).mockClear());

const options = { machine: parseCache("L1=4K:4:64,L2=64K:8:64") };
const columns = (name, n, array = "a") => `void ${name}(void) {
  for (int j = 0; j < ${n}; j++)
    for (int i = 0; i < N; i++)
      ${array}[i][j] = 0;
}
`;
const HEAD = "#define N 200\ndouble a[N][N], p[N][256];\n";
const TEXT = HEAD + columns("f", 150) + columns("g", 160) + columns("h", 170, "p");
const CALLS =
  HEAD + columns("f", 150) + columns("g", 160).replace("}", "for (int t = 0; t < 2; t++) f();\n}");
const run = (text, hooks, more) => analyze({ path: "a.c", text }, { ...options, ...more }, hooks);
const outline = ({ diagnostics }) => [
  ...new Set(diagnostics.map((each) => `${each.function}${each.fixes.length > 0 ? " fixed" : ""}`)),
];
const at = (text, word) => [{ start: text.indexOf(word), end: text.indexOf(word) }];

test("code that only moved is not simulated again, and is reported where it now stands", async () => {
  const memory = new Memory();
  await run(TEXT, { memory });
  const moved = `// A remark.\n${TEXT}`;
  const fresh = await run(moved);
  vi.mocked(predict).mockClear();
  const partials = [];
  expect(await run(moved, { memory, onPartial: (report) => partials.push(report) })).toEqual(fresh);
  expect(predict).not.toHaveBeenCalled();
  expect(partials.filter((report) => !outline(report).includes("f fixed"))).toEqual([]);
});

test("remembered results never outlive what they depend on", async () => {
  const memory = new Memory();
  const variants = [
    [TEXT],
    [TEXT.replace("160", "161")],
    [TEXT.replace("N 200", "N 208")],
    [TEXT.replace("double", "float")],
    [TEXT.replace("[256]", "[512]")],
    [TEXT.replace("a[i][j] = 0", "a[i][j] += 1")],
    [TEXT.replace("a[N][N], p[N][256]", "p[N][256], a[N][N]")],
    [TEXT, { machine: parseCache("L1=8K:4:64,L2=64K:8:64") }],
  ];
  for (const [text, more] of variants) {
    expect(await run(text, { memory, focus: at(text, "void g") }, more)).toEqual(await run(text, {}, more));
  }
});

test("the routine in focus comes first, and its warning before its fix", async () => {
  const partials = [];
  const report = await run(TEXT, {
    focus: at(TEXT, "160"),
    onPartial: (each) => partials.push(outline(each)),
  });
  expect(partials.slice(0, 2)).toEqual([["g"], ["g fixed"]]);
  expect(outline(report)).toEqual(["f fixed", "g fixed", "h fixed"]);
});

test("routines that did not change keep their fixes in every partial report", async () => {
  const memory = new Memory();
  await run(TEXT, { memory });
  const partials = [];
  await run(TEXT.replace("150", "99"), { memory, onPartial: (each) => partials.push(outline(each)) });
  expect(partials.at(-1)).toEqual(["f", "g fixed", "h fixed"]);
  for (const partial of partials) expect(partial.slice(-2)).toEqual(["g fixed", "h fixed"]);
});

test("a long file with nothing on show gives its first warning before the other routines are looked at", async () => {
  const text = HEAD + Array.from({ length: 60 }, (_, number) => columns(`f${number}`, 150)).join("");
  const [memory, partials] = [new Memory(), []];
  const report = await run(text, { memory });
  const hooks = {
    memory,
    showsNothing: true,
    focus: at(text, "f7("),
    onPartial: (each) => partials.push(each),
  };
  expect(await run(text, hooks)).toEqual(report);
  expect(partials[0].nests.map((nest) => nest.function)).toEqual(["f7"]);
});

test("a caller's fix is scored without the fix of its callee", async () => {
  const ofCaller = ({ diagnostics }) => diagnostics.filter((each) => each.function === "g");
  const alone = await run(CALLS, {}, { function: "g" });
  expect(outline(alone)).toContain("g fixed");
  expect(ofCaller(await run(CALLS))).toEqual(ofCaller(alone));
});

test("other threads give the same scores, and what they lose is done again", async () => {
  const expected = await run(CALLS);
  const pool = new AnalysisPool(1);
  onTestFinished(() => pool.close());
  let shared = 0;
  const takeAll = (errand) => {
    const first = Atomics.exchange(errand.taken, 0, errand.rounds.length);
    return { ...errand, taken: new Int32Array(new SharedArrayBuffer(4)).fill(first) };
  };
  const helpers = (errand) => {
    const scores = pool.help({ source: { path: "a.c", text: CALLS }, options }, takeAll(errand));
    return () => scores.then((rounds) => ((shared += rounds.size), rounds));
  };
  expect(await run(CALLS, { helpers })).toEqual(expected);
  expect(shared).toBeGreaterThan(0);
  const losers = (errand) => (takeAll(errand), async () => new Map());
  expect(await run(CALLS, { helpers: losers })).toEqual(expected);
});

test("a large nest's warning is published from rough figures first, and the final report is the same", async () => {
  const text =
    "double a[3000][3000];\nvoid f(void) { for (int j = 0; j < 3000; j++) for (int i = 0; i < 3000; i++) a[i][j] = 0; }";
  const run = (hooks) => analyze({ path: "a.c", text }, { machine: parseCache("L1=32K:8:64") }, hooks);
  const partials = [];
  const report = await run({ onPartial: (partial) => partials.push(partial) });
  expect(partials[0].diagnostics).toMatchObject([{ rule: "low-line-utilization", fixes: [] }]);
  expect(partials.length).toBeGreaterThanOrEqual(2);
  expect(report).toEqual(await run({}));
});

test("a padding that many functions want is tried in one reading of the file", async () => {
  const walk = (name) =>
    `void ${name}(void) { for (int j = 0; j < 64; j++) for (int i = 0; i < 256; i++) a[i][j] = 0; }\n`;
  async function roundsFor(names) {
    const text = `static double a[256][512];\n${names.map(walk).join("")}`;
    let rounds = 0;
    const helpers = (errand) => ((rounds = errand.rounds.length), async () => new Map());
    const report = await analyze({ path: "a.c", text }, { machine: parseCache("L1=32K:8:64") }, { helpers });
    const padded = report.diagnostics.filter(({ fixes }) => fixes.some((fix) => fix.transform === "pad"));
    expect(new Set(padded.map((finding) => finding.function)).size).toBe(names.length);
    return rounds;
  }
  expect(await roundsFor(["f", "g", "h", "k"])).toBe(await roundsFor(["f"]));
});
