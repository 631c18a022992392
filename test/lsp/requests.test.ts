import { describe, expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { COLUMNS, LIST_WALK, ROWS } from "../cli/fixtures";
import { startSession } from "./session";

/** As COLUMNS, `passes` times over: each write misses L1, and each of the 125,000 lines misses L2 once a pass. */
const repeated = (name, passes) => `double ${name}s[1000][1000];
void ${name}(void) {
  for (int t = 0; t < ${passes}; t++)
    for (int j = 0; j < 1000; j++)
      for (int i = 0; i < 1000; i++)
        ${name}s[i][j] += t;
}
`;
const ENDLESS = repeated("ever", 1e6);
const TWO_FUNCTIONS = `${COLUMNS}/* between */\n${COLUMNS.replaceAll(/\ba\b/g, "b").replace("clear", "wipe")}`;
const OVERLAPPING = `void copy(double *a, const double *b) {
  for (int j = 0; j < 1000; j++)
    for (int i = 0; i < 1000; i++)
      a[i * 1000 + j] = b[i * 1000 + j];
}
`;

const applied = (text, edits) => TextDocument.applyEdits(TextDocument.create("", "c", 0, text), edits);

async function opened(text, setup) {
  const session = await startSession(setup);
  await session.open("a.c", text, "c");
  const uri = session.uriOf("a.c");
  const ask = (name, line = 0, ...token) =>
    session.request(
      `stridewise/${name}`,
      { uri, position: { line, character: 6 }, workDoneToken: "w" },
      ...token,
    );
  return { ...session, uri, ask };
}

const progressed = (session, least) =>
  expect.poll(() => session.progress.length, { timeout: 60_000 }).toBeGreaterThanOrEqual(least);

describe("the machine", () => {
  test("is that of stridewise.json, under the settings, under their caches", async () => {
    let settings = {};
    const files = { "stridewise.json": '{ "machine": "zen4" }' };
    const session = await opened(ROWS, { files, options: { cache: "" }, configuration: () => settings });
    const machineWith = async (changed) => {
      settings = changed;
      await session.notify("workspace/didChangeConfiguration", { settings: null });
      return (await session.ask("machine")).value;
    };
    expect((await machineWith({})).name).toBe("zen4");
    expect((await machineWith({ machine: "host" })).name).toMatch(/^host: \S/);
    expect(await machineWith({ machine: "host", cache: "L1=512:2:32,L2=1280K:20:64" })).toMatchObject({
      name: "custom",
      levels: ["L1: 512 B, 2-way, 32 B lines", "L2: 1.25 MiB, 20-way, 64 B lines"],
    });
  });

  test("is none for an excluded file, whose commands say so", async () => {
    const session = await opened(COLUMNS, { files: { "stridewise.json": '{ "exclude": ["a.c"] }' } });
    expect((await session.ask("machine")).value).toBeNull();
    expect(await session.ask("fixAll")).toEqual({
      status: "failed",
      reason: expect.stringContaining("excludes"),
    });
  });
});

describe("previews", () => {
  test("are offered beside the fixes, to a client that has the command", async () => {
    const commandsAt = async (session, line) =>
      (await session.fixes("a.c", line)).filter(
        (action) => action.command?.command === "stridewise.previewFix",
      );
    const session = await opened(COLUMNS, { commands: ["stridewise.previewFix"] });
    expect(await commandsAt(session, 4)).toMatchObject([
      {
        kind: "quickfix",
        command: { arguments: [{ uri: session.uri, position: { line: 4, character: 6 } }] },
      },
    ]);
    expect(await commandsAt(session, 0)).toEqual([]);
    expect(await commandsAt(await opened(COLUMNS), 4)).toEqual([]);
  });

  test("choose among the fixes of the line, the nest or the file", async () => {
    const session = await opened(TWO_FUNCTIONS);
    const linesFrom = async (line) => [
      ...new Set((await session.ask("fixes", line)).value.map((fix) => fix.line)),
    ];
    expect([await linesFrom(4), await linesFrom(10), await linesFrom(6)]).toEqual([[5], [12], [5, 12]]);
  });
});

describe("fix all", () => {
  const swapped = (text) => text.replaceAll(/(for \(int j.*\))(\s+)(for \(int i.*\))/g, "$3$2$1");

  test.each(["\n", "\r\n"])("applies the safe fixes alone, and touches no other line: %j", async (end) => {
    const text = (TWO_FUNCTIONS + OVERLAPPING).replaceAll("\n", end);
    const { value } = await (await opened(text)).ask("fixAll");
    expect(applied(text, value.edits)).toBe((swapped(TWO_FUNCTIONS) + OVERLAPPING).replaceAll("\n", end));
    expect(value.edits.map(({ range }) => [range.start.line, range.end.line])).toEqual([
      [2, 4],
      [9, 11],
    ]);
    expect(value.titles).toHaveLength(2);
    expect(value.warningsLeft).toBeGreaterThan(0);
  });

  test("is a source action for those who ask for one, while there is a fix", async () => {
    const session = await opened(TWO_FUNCTIONS);
    const start = { line: 4, character: 6 };
    const actionsFor = async (only, triggerKind?) => {
      const context = { diagnostics: [], only, triggerKind };
      const params = { textDocument: { uri: session.uri }, range: { start, end: start }, context };
      const actions = await session.request("textDocument/codeAction", params);
      return actions.filter(({ kind }) => kind === "source.fixAll.stridewise");
    };
    for (const kind of ["source", "source.fixAll", "source.fixAll.stridewise"]) {
      const [{ textDocument, edits }] = (await actionsFor([kind]))[0].edit.documentChanges;
      expect([textDocument.version, applied(TWO_FUNCTIONS, edits)]).toEqual([1, swapped(TWO_FUNCTIONS)]);
    }
    for (const only of [undefined, ["quickfix"], ["source.fixAll.other"]])
      expect(await actionsFor(only)).toEqual([]);
    const ON_SAVE = 2;
    expect(await actionsFor(["source.fixAll"], ON_SAVE)).toEqual([]);
    expect(await actionsFor(["source.fixAll.stridewise"], ON_SAVE)).toHaveLength(1);
    await session.edit("a.c", ROWS);
    expect(await actionsFor(["source.fixAll"])).toEqual([]);
  });
});

describe("an exact simulation", () => {
  test("replaces the estimates of its function until the next edit", async () => {
    const text = repeated("first", 40) + repeated("second", 40);
    const session = await opened(text);
    const warnings = await session.diagnostics("a.c");
    const isEstimated = async (line) => (await session.hover("a.c", line, 9)).includes("90%");
    expect([await isEstimated(5), await isEstimated(12)]).toEqual([true, true]);

    const published = session.published.length;
    expect(await session.ask("simulateExactly", 5)).toEqual({ status: "done", value: ["first"] });
    expect([await isEstimated(5), await isEstimated(12)]).toEqual([false, true]);
    expect(await session.hover("a.c", 5, 9)).toMatch(/L1.* 40,000,000 .*\nL2.* 5,000,000 /);
    expect(session.published.length).toBe(published + 1);
    expect((await session.diagnostics("a.c")).map(({ range }) => range)).toEqual(
      warnings.map(({ range }) => range),
    );
    expect(Math.max(...session.progress.map(({ percentage = 0 }) => percentage))).toBeGreaterThan(90);

    expect((await session.ask("simulateExactly", 5)).value).toEqual([]);
    expect((await session.ask("simulateExactly", 0)).value).toEqual(["second"]);
    await session.edit("a.c", `${text}\n`);
    await session.diagnostics("a.c");
    expect(await isEstimated(5)).toBe(true);
  });

  test("holds up no typing, and ends on request or with an edit", async () => {
    const session = await opened(ENDLESS);
    const cancellation = new CancellationTokenSource();
    const first = session.ask("simulateExactly", 5, cancellation.token);
    await progressed(session, 2);
    await session.open("b.c", COLUMNS, "c");
    expect(await session.diagnostics("b.c")).toHaveLength(1);
    cancellation.cancel();
    expect(await first).toEqual({ status: "cancelled" });

    const second = session.ask("simulateExactly", 5);
    await progressed(session, session.progress.length + 2);
    await session.edit("a.c", ROWS);
    expect(await second).toEqual({ status: "failed", reason: expect.stringContaining("changed") });
    expect(await session.diagnostics("a.c")).toEqual([]);
    expect(await session.stop()).toBe(0);
  });

  test("says why a nest has none", async () => {
    const session = await opened(LIST_WALK);
    expect((await session.ask("simulateExactly", 3)).reason).toMatch(
      /^this nest is not analysed, because \S/,
    );
  });
});

describe("the workspace's ranking", () => {
  const rank = (session, ...token) =>
    session.request(
      "stridewise/analyzeWorkspace",
      { folders: [session.uriOf(".")], workDoneToken: "w" },
      ...token,
    );

  test("has the nests of saved and open text by cost, but none that are excluded or ignored", async () => {
    const files = {
      "a.c": COLUMNS,
      "list.c": LIST_WALK,
      "src/columns.c": COLUMNS,
      "src/long.c": repeated("longest", 10),
      "build/ignored.c": COLUMNS,
      "vendor/excluded.c": COLUMNS,
      ".gitignore": "build/\n",
      "stridewise.json": '{ "exclude": ["vendor"] }',
    };
    const session = await opened(ROWS, { files });
    const { nests, summary } = (await rank(session)).value;
    expect(nests.map(({ location, warnings }) => [location.uri, warnings.length])).toEqual([
      [session.uriOf("src/long.c"), 1],
      [session.uriOf("src/columns.c"), 1],
      [session.uriOf("a.c"), 0],
    ]);
    expect(nests[1].location.range.start).toEqual({ line: 2, character: 2 });
    expect(nests[1].facts).toContain("L2 misses: 125,000");
    expect(nests.reduce((sum, { share }) => sum + parseFloat(share), 0)).toBeCloseTo(100, 0);
    expect(summary).toMatch(/^3 nests in 4 files.* 1 more nest could not/);
  });

  test("keeps what is done when it is cancelled", async () => {
    const files = Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`${at}.c`, COLUMNS]));
    const session = await startSession({ files });
    const cancellation = new CancellationTokenSource();
    const ranking = rank(session, cancellation.token);
    await progressed(session, 7);
    cancellation.cancel();
    const { nests, summary } = (await ranking).value;
    expect(nests.length).toBeGreaterThan(0);
    expect(summary).toContain(`Stopped after ${nests.length} of 300 files.`);
  });

  test("says when there is nothing to rank", async () => {
    expect((await rank(await startSession())).reason).toContain("no C or Fortran file");
  });
});
