import { expect, test } from "vitest";
import { COLUMNS } from "../cli/fixtures";
import { startSession } from "./session";

/** The warnings are on lines 4 and 9. */
const TWO = COLUMNS + COLUMNS.replace(/^.*\n/, "").replace("clear", "other").replace("j < 1000", "j < 900");

async function reportsOn(session) {
  await session.diagnostics("a.c");
  return session.published.map(({ diagnostics }) =>
    diagnostics.map(({ range, message }) => `${range.start.line}${/Swapping/.test(message) ? " fixed" : ""}`),
  );
}

test("the function on screen is warned of first, before its fix is scored", async () => {
  const session = await startSession();
  const position = { line: 8, character: 0 };
  const uri = session.uriOf("a.c");
  await session.notify("stridewise/visibleRanges", { uri, ranges: [{ start: position, end: position }] });
  await session.notify("stridewise/visibleRanges", { uri, ranges: [7] });
  await session.open("a.c", TWO, "c");
  const reports = await reportsOn(session);
  expect(reports[0]).toEqual(["9"]);
  expect(reports.at(-1)).toEqual(["4 fixed", "9 fixed"]);
});

test("without visible ranges, the last edit leads", async () => {
  const session = await startSession();
  await session.open("a.c", "", "c");
  await session.diagnostics("a.c");
  await session.notify("textDocument/didChange", {
    textDocument: { uri: session.uriOf("a.c"), version: 2 },
    contentChanges: [{ text: TWO.replace("900", "") }],
  });
  await session.notify("textDocument/didChange", {
    textDocument: { uri: session.uriOf("a.c"), version: 3 },
    contentChanges: [{ text: TWO }],
  });
  expect((await reportsOn(session)).find((report) => report.length > 0)).toEqual(["9"]);
});
