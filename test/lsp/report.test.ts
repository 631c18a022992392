import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import { COLUMNS, LIST_WALK } from "../cli/fixtures";
import { COLUMN_WALK } from "../report/support";
import { startSession } from "./session";

const KINDS = {
  textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } },
};
const SHORT = "double b[80];\nvoid fill(void) {\n  for (int i = 0; i < 80; i++) b[i] = 1;\n}\n";

const at = (line) => ({ line, character: 0 });

async function opened(text, settings = {}) {
  const session = await startSession(settings);
  await session.open("a.c", text);
  const uri = session.uriOf("a.c");
  const outline = (...lines) =>
    session.request("stridewise/report/outline", { uri, positions: lines.map(at) });
  const actions = async (line, context = {}) => {
    const range = { start: at(line), end: at(line) };
    const params = { textDocument: { uri }, range, context: { diagnostics: [], ...context } };
    const all = await session.request("textDocument/codeAction", params);
    return all.filter(({ title }) => title === "Compare cache designs");
  };
  return { session, outline, actions };
}

test("the nest is that of the first position in one, or else the costliest", async () => {
  const { outline } = await opened(SHORT + COLUMN_WALK + LIST_WALK);
  const functionAt = async (...lines) => (await outline(...lines)).outline.function;
  expect([await functionAt(2, 7), await functionAt(0, 2), await functionAt(0)]).toEqual([
    "fill",
    "fill",
    "clear",
  ]);
  expect((await outline(12)).notice).toMatch(/^The nest on line 13 is not analysed, because /);
});

test("an edit voids the key, and says so", async () => {
  const { session, outline } = await opened(COLUMN_WALK);
  const outdated = new Promise((done) =>
    session.connection.onNotification("stridewise/report/outdated", done),
  );
  const { key } = await outline(3);
  expect((await outline(4)).key).toEqual(key);
  expect((await session.request("stridewise/report/charts", key)).value.sets[0].whole.accesses).toBe(
    16 * 640,
  );

  await session.edit("a.c", COLUMN_WALK.replace("j < 16", "j < 24"));
  expect(await outdated).toEqual(key);
  const fresh = await outline(3);
  expect(await session.request("stridewise/report/charts", key)).toMatchObject({ status: "absent" });
  expect((await session.request("stridewise/report/charts", fresh.key)).value.sets[0].whole.accesses).toBe(
    24 * 640,
  );
});

test("a comparison tells its progress, and can be cancelled", async () => {
  const { session, outline } = await opened(COLUMNS);
  const { key } = await outline(3);
  const cancellation = new CancellationTokenSource();
  const answer = session.request(
    "stridewise/report/designs",
    { ...key, workDoneToken: "t" },
    cancellation.token,
  );
  await expect
    .poll(() => session.progress.some(({ percentage }) => percentage > 0), { timeout: 60_000 })
    .toBe(true);
  cancellation.cancel();
  expect(await answer).toEqual({ status: "absent", reason: "Cancelled." });
  expect(session.progress.at(-1).kind).toBe("end");
});

test("the action is offered on a nest when asked for, with the client's command if it has one", async () => {
  const { actions } = await opened(SHORT, { capabilities: KINDS, commands: ["stridewise.compareDesigns"] });
  expect(await actions(2)).toMatchObject([{ command: { command: "stridewise.compareDesigns" } }]);
  expect(await actions(0)).toEqual([]);
  expect(await actions(2, { triggerKind: 2 })).toEqual([]);
  expect(await actions(2, { only: ["quickfix"] })).toEqual([]);
});

test("another client is shown a Markdown file, which goes with the server", async () => {
  const capabilities = { ...KINDS, window: { showDocument: { support: true } } };
  const { session, actions } = await opened(SHORT, { capabilities });
  let path;
  session.connection.onRequest("window/showDocument", ({ uri }) => ({
    success: !!(path = fileURLToPath(uri)),
  }));
  const [{ command }] = await actions(2);
  await session.request("workspace/executeCommand", command);
  // 80 doubles are 10 lines.
  expect(readFileSync(path, "utf8")).toMatch(/`fill`.*80 accesses.*^d2m \(hypothetical\) +L1 +10 /ms);
  expect(session.messages).toEqual([]);
  await session.stop();
  expect(existsSync(path)).toBe(false);
});

test("a client that shows no files gets a message, and a bad call its reason", async () => {
  const { session, actions } = await opened(SHORT, { capabilities: KINDS });
  const [{ command }] = await actions(2);
  const run = (...args) => session.request("workspace/executeCommand", { ...command, arguments: args });
  await run(...command.arguments);
  expect(session.messages).toEqual([
    expect.stringMatching(/^On the nest in `fill`.*All figures are in .*\.md$/),
  ]);
  await expect(run()).rejects.toThrow("with the argument { uri, position }");
  await expect(run({ uri: session.uriOf("a.c"), position: at(0) })).rejects.toThrow(
    "there is no loop nest here",
  );
  await expect(run({ uri: session.uriOf("b.c"), position: at(0) })).rejects.toThrow("no analysis");
  await session.stop();
});
