import { expect, test, vi } from "vitest";
import { COLUMNS, ROWS, SIZED_BY_ARGUMENT } from "../cli/fixtures";
import { startSession } from "./session";

const ALL = { start: { line: 0, character: 0 }, end: { line: 999, character: 0 } };

async function opened(text, given = {}) {
  const session = await startSession(given);
  await session.open("a.c", text);
  const textDocument = { uri: session.uriOf("a.c") };
  return {
    session,
    hints: (range = ALL) => session.request("textDocument/inlayHint", { textDocument, range }),
    lenses: () => session.request("textDocument/codeLens", { textDocument }),
  };
}

test("a wasteful reference has a hint, and its nest a lens that opens the report", async () => {
  const { session, hints, lenses } = await opened(COLUMNS, { commands: ["stridewise.showReport"] });
  expect(await hints()).toMatchObject([{ position: { line: 4, character: 13 }, label: "100% miss L1" }]);
  expect(await hints({ ...ALL, end: { line: 3, character: 0 } })).toEqual([]);
  expect((await lenses()).map(({ command }) => command)).toEqual([
    {
      title: "A fix cuts L1 misses 8.0x · 1M accesses · misses L1 1M, L2 125k · 7.63 MiB of data",
      command: "stridewise.showReport",
      arguments: [{ uri: session.uriOf("a.c"), position: { line: 2, character: 2 } }],
    },
  ]);
});

test("a stencil has hints only on the references that miss most", async () => {
  // The neighbours lie on the line that `b[i][j]` fetched, seven times in eight.
  const text = COLUMNS.replace("j = 0; j < 1000", "j = 1; j < 999")
    .replace("a[1000][1000]", "a[1000][1000], b[1000][1000]")
    .replace("= 0;\n}", "= b[i][j] + b[i][j - 1] + b[i][j + 1];\n}");
  expect((await (await opened(text)).hints()).map(({ position }) => position.character)).toEqual([13, 23]);
});

test("good code has no hint, and a client without the report gets a plain label", async () => {
  const { hints, lenses } = await opened(ROWS);
  expect(await hints()).toEqual([]);
  expect((await lenses())[0].command).toEqual({
    title: "1M accesses · misses L1 125k, L2 125k · 7.63 MiB of data",
    command: "",
  });
});

test("estimates and assumptions are marked", async () => {
  const large = await opened(COLUMNS.replaceAll("1000", "10000"));
  expect((await large.lenses())[0].command.title).toMatch(/100M accesses · misses L1 ≈.* ≈7\d\d MiB/);
  expect((await large.hints())[0].label).toMatch(/^≈/);
  expect((await (await opened(SIZED_BY_ARGUMENT)).lenses())[0].command.title).toContain("(assumed)");
});

test("each can be turned off, and the client is told to ask again", async () => {
  let configuration = { inlayHints: false };
  const { session, hints, lenses } = await opened(COLUMNS, { configuration: () => configuration });
  expect([(await hints()).length, (await lenses()).length]).toEqual([0, 1]);
  await vi.waitFor(() => expect(session.refreshes.splice(0)).toContain("codeLens"));
  configuration = { codeLens: false };
  await session.notify("workspace/didChangeConfiguration", { settings: null });
  expect([(await hints()).length, (await lenses()).length]).toEqual([1, 0]);
  await vi.waitFor(() =>
    expect(session.refreshes).toEqual(expect.arrayContaining(["inlayHint", "codeLens"])),
  );
});

test("a request that edits overtake is answered for the last text", async () => {
  const { session, hints, lenses } = await opened(COLUMNS);
  await hints();
  await session.edit("a.c", `\n${COLUMNS}`);
  const answers = Promise.all([hints(), lenses()]);
  await session.edit("a.c", `\n\n\n${COLUMNS}`);
  expect(await answers).toMatchObject([[{ position: { line: 7 } }], [{ range: { start: { line: 5 } } }]]);
});

test("half-typed code takes no lens away until it rests", async () => {
  const broken = COLUMNS.replace("= 0;", "= (;");
  const { session, lenses } = await opened(COLUMNS);
  await lenses();
  await session.edit("a.c", broken);
  const answer = lenses();
  await session.diagnostics("a.c");
  await session.edit("a.c", COLUMNS);
  expect(await answer).toHaveLength(1);
  await session.edit("a.c", broken);
  expect(await lenses()).toEqual([]);
});
