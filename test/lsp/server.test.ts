import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { COLUMNS, LIST_WALK, ROWS, SIZED_BY_ARGUMENT, SIZED_BY_MACRO } from "../cli/fixtures";
import { startSession } from "./session";

const WARNING = 2;
const HINT = 4;
const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });

async function opened(text, setup) {
  const session = await startSession(setup);
  await session.open("a.c", text, "c");
  return session;
}

async function hoverOnceAnalysed(session, line, character) {
  await session.diagnostics("a.c");
  return session.hover("a.c", line, character);
}

describe("diagnostics", () => {
  test("follow the text from opening to closing", async () => {
    const session = await opened(COLUMNS);
    expect(await session.diagnostics("a.c")).toMatchObject([
      { code: "low-line-utilization", source: "stridewise", severity: WARNING, range: range(4, 6, 13) },
    ]);
    await session.edit("a.c", ROWS);
    expect(await session.diagnostics("a.c")).toEqual([]);
    await session.edit("a.c", COLUMNS);
    expect(await session.diagnostics("a.c")).toHaveLength(1);
    await session.notify("textDocument/didClose", { textDocument: { uri: session.uriOf("a.c") } });
    expect(await session.diagnostics("a.c")).toEqual([]);
    expect(await session.stop()).toBe(0);
  });

  test("never describe text that has moved", async () => {
    const session = await opened(COLUMNS);
    await session.diagnostics("a.c");
    for (let blank = 1; blank <= 8; blank++) {
      await session.edit("a.c", "\n".repeat(blank) + COLUMNS);
      // The blank before the reference has the offset that the reference had in the last version.
      expect(await session.hover("a.c", 4 + blank, 5)).toBeUndefined();
      await new Promise((resolve) => setTimeout(resolve, 20 * blank));
    }
    expect(await session.diagnostics("a.c")).toMatchObject([{ range: range(12, 6, 13) }]);
    for (const { version, diagnostics } of session.published) {
      for (const diagnostic of diagnostics) expect(diagnostic.range).toEqual(range(3 + version, 6, 13));
    }
  });

  test("say why a nest was skipped", async () => {
    const session = await opened(LIST_WALK);
    expect(await session.diagnostics("a.c")).toMatchObject([
      { severity: HINT, range: range(2, 2, 24), message: expect.stringMatching(/^Not analysed, because \S/) },
    ]);
  });

  test("find Fortran by its suffix, and leave other files alone", async () => {
    const text =
      "subroutine s\nreal(8) a(1000,1000)\ndo i=1,1000\ndo j=1,1000\na(i,j)=0\nenddo\nenddo\nend\n";
    const session = await startSession();
    await session.open("a.F90", text);
    await session.open("a.txt", text);
    expect(await session.diagnostics("a.F90")).toMatchObject([{ range: range(4, 0, 6) }]);
    expect(await session.diagnostics("a.txt")).toBeUndefined();
  });

  test("follow a header, on disk and in the editor", async () => {
    const session = await opened(`#include "n.h"\n${SIZED_BY_MACRO}`, { files: { "n.h": "#define N 11\n" } });
    expect(await hoverOnceAnalysed(session, 3, 30)).toContain("11 accesses");
    writeFileSync(join(session.folder, "n.h"), "#define N 22\n");
    await session.notify("workspace/didChangeWatchedFiles", {
      changes: [{ uri: session.uriOf("n.h"), type: 2 }],
    });
    expect(await hoverOnceAnalysed(session, 3, 30)).toContain("22 accesses");
    await session.open("n.h", "#define N 33\n", "c");
    expect(await hoverOnceAnalysed(session, 3, 30)).toContain("33 accesses");
  });
});

describe("hover", () => {
  test("gives miss rates, line use, stride and the machine", async () => {
    const session = await opened(COLUMNS);
    const hover = await hoverOnceAnalysed(session, 4, 8);
    expect(hover).toContain("L1           100%   1,000,000   87.5% capacity, 12.5% compulsory");
    expect(hover).toContain("L2          12.5%     125,000   100% compulsory");
    expect(hover).toContain("8 of every 64 bytes");
    expect(hover).toContain("8,000 B for each step of `i`");
    expect(hover).toContain("L1=32K:8:64");
    expect(await session.hover("a.c", 1, 2)).toBeUndefined();
  });

  test("says what was assumed", async () => {
    expect(await hoverOnceAnalysed(await opened(SIZED_BY_ARGUMENT), 1, 30)).toMatch(/Assumption.*`n`/);
  });
});

describe("quick fix", () => {
  test("is versioned, preferred, and clears the warning", async () => {
    const session = await opened(ROWS);
    await session.edit("a.c", COLUMNS);
    expect(await session.fixes("a.c", 0)).toEqual([]);
    const [fix] = await session.fixes("a.c", 4);
    expect(fix).toMatchObject({ kind: "quickfix", isPreferred: true });
    const [{ textDocument, edits }] = fix.edit.documentChanges;
    expect(textDocument).toEqual({ uri: session.uriOf("a.c"), version: 2 });

    const fixed = TextDocument.applyEdits(TextDocument.create("", "c", 2, COLUMNS), edits);
    expect(fixed).toContain("for (int i = 0; i < 1000; i++)\n    for (int j = 0; j < 1000; j++)");
    await session.edit("a.c", fixed);
    expect(await session.diagnostics("a.c")).toEqual([]);
  });

  test("is a plain edit for a client without versioned ones", async () => {
    const session = await opened(COLUMNS, { versioned: false });
    const [{ edit }] = await session.fixes("a.c", 4);
    expect(Object.keys(edit.changes)).toEqual([session.uriOf("a.c")]);
  });
});

describe("settings", () => {
  test("come from initialization options, then from pushes", async () => {
    const session = await opened(SIZED_BY_MACRO, { options: { defines: ["N=12"] } });
    expect(await hoverOnceAnalysed(session, 2, 30)).toContain("12 accesses");
    await session.notify("workspace/didChangeConfiguration", {
      settings: { stridewise: { defines: ["N=34"] } },
    });
    expect(await hoverOnceAnalysed(session, 2, 30)).toContain("34 accesses");
  });

  test("are pulled again after a change", async () => {
    let settings = { assume: { n: 56 } };
    const session = await opened(SIZED_BY_ARGUMENT, { configuration: () => settings });
    expect(await hoverOnceAnalysed(session, 1, 30)).toContain("56 accesses");
    settings = { assume: { n: 78 }, cache: "", machine: "generic" };
    await session.notify("workspace/didChangeConfiguration", { settings: null });
    expect(await hoverOnceAnalysed(session, 1, 30)).toMatch(/78 accesses[^]*Machine: generic/);
  });

  test("include paths start at the workspace folder", async () => {
    const session = await opened(`#include <n.h>\n#include <m.h>\n${SIZED_BY_MACRO}`, {
      files: { "x/n.h": "#define N M\n", "y/m.h": "#define M 90\n" },
      options: { includePaths: ["x", "${workspaceFolder}/y"] },
    });
    expect(await hoverOnceAnalysed(session, 4, 30)).toContain("90 accesses");
  });

  test("a condition that is vouched for is no longer a caveat", async () => {
    const text = COLUMNS.replace("double a[1000][1000];", "").replace("(void)", "(double **a)");
    const [[doubted], [vouched]] = await Promise.all(
      [[], ["no-overlap"]].map(async (vouch) =>
        (await opened(text, { options: { vouch } })).diagnostics("a.c"),
      ),
    );
    expect(doubted.message).toMatch(/Swapping .*, if /);
    expect(vouched.message).toBe(doubted.message.replace(/, if .*/, "."));
  });

  test("a bad one is named once, and the others still apply", async () => {
    const options = { cache: "L1=32K", includePaths: "inc", assume: { n: "many" }, defines: ["N=12"] };
    const session = await opened(SIZED_BY_MACRO, { options });
    await session.open("b.c", ROWS);
    await session.diagnostics("b.c");
    expect(await hoverOnceAnalysed(session, 2, 30)).toContain("12 accesses");
    expect(session.messages).toEqual([
      expect.stringMatching(/stridewise\.cache is ignored: .*SIZE:WAYS:LINE/),
      expect.stringMatching(/stridewise\.includePaths is ignored: .*list of strings/),
      expect.stringMatching(/stridewise\.assume is ignored: .*whole number/),
    ]);
  });
});

test("a request for fixes outlasts a file that changes on disk while it waits", async () => {
  const session = await startSession();
  await session.open("a.c", COLUMNS);
  const fixes = session.fixes("a.c", 4);
  await session.notify("workspace/didChangeWatchedFiles", {
    changes: [{ uri: session.uriOf("stridewise.json"), type: 1 }],
  });
  expect((await fixes).map(({ title }) => title)).toContainEqual(expect.stringContaining("Swap"));
});
