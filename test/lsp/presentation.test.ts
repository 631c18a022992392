import { expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { quickFixes } from "../../server/src/lsp/actions";
import { count, missCount, percent, shortMissCount } from "../../server/src/lsp/figures";
import { code, prose } from "../../server/src/lsp/markdown";

test("code holds any text on one line", () => {
  expect(code("a[i]\n\n  [j]")).toBe("`a[i] [j]`");
  expect(code("a[i /* ``x` */]")).toBe("``` a[i /* ``x` */] ```");
});

test("prose keeps names as code and escapes the rest", () => {
  expect(prose("`a[i]` is *not* <b>")).toBe("`a[i]` is \\*not\\* \\<b\\>");
  expect(prose("[x](y) and a lone `")).toBe("\\[x\\]\\(y\\) and a lone \\`");
});

test("figures", () => {
  expect([999, 1000, -8000, 2 ** 44].map(count)).toEqual(["999", "1,000", "-8,000", "17,592,186,044,416"]);
  const shares = [0, 1, 1250, 9999, 10000].map((part) => percent(part, 10000));
  expect(shares).toEqual(["0%", "<0.1%", "12.5%", ">99.9%", "100%"]);
  expect(missCount({ misses: 1000, low: 990, high: 1020 })).toBe("1,000 [990 to 1,020]");
  expect(shortMissCount({ misses: 1000, low: 990, high: 1025 })).toBe("1,000 ±2.5%");
});

test("only the best safe fix is preferred, and a shared fix is offered once", () => {
  const fix = (title, needs) => ({ title, safe: !needs, needs, edits: [{ start: 0, end: 1, text: title }] });
  const fixes = [fix("best", "`a` and `b` do not overlap"), fix("good"), fix("fair")];
  const report = {
    diagnostics: [0, 2].map((start) => ({ start, end: start + 1, severity: "warning", fixes })),
  };
  const document = TextDocument.create("file:///a.c", "c", 1, "a b");
  const start = document.positionAt(0);
  const actions = quickFixes(
    { document, report },
    { start, end: start },
    { workspace: { workspaceEdit: { documentChanges: true } } },
  );
  expect(
    actions.map(({ title, isPreferred, diagnostics }) => [title, isPreferred, diagnostics.length]),
  ).toEqual([
    ["best (safe only if `a` and `b` do not overlap)", false, 2],
    ["good", true, 2],
    ["fair", false, 2],
  ]);
});
