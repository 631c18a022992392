// Tokenises with the editor's own TextMate library, over host grammars that know only comments.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { expect, test } from "vitest";

const fromEditor = createRequire(resolve(".editor/node_modules/code-server/lib/vscode/package.json"));
const { Registry } = fromEditor("vscode-textmate");
const oniguruma = fromEditor("vscode-oniguruma");
const onigLib = oniguruma
  .loadWASM(readFileSync(fromEditor.resolve("vscode-oniguruma/release/onig.wasm")))
  .then(() => oniguruma);

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const INJECTIONS = readJson("package.json").contributes.grammars;

const COMMENTS = {
  "source.c": [
    { name: "comment.line", begin: "//", end: "$" },
    { name: "comment.block", begin: "/\\*", end: "\\*/" },
  ],
  "source.fortran.free": [{ name: "comment.line", begin: "!", end: "$" }],
  "source.fortran.fixed": [{ name: "comment.line", begin: "^C", end: "$" }],
};

async function highlighted(host, line) {
  const registry = new Registry({
    onigLib,
    getInjections: (scope) => INJECTIONS.filter((g) => g.injectTo.includes(scope)).map((g) => g.scopeName),
    loadGrammar: async (scopeName) =>
      scopeName === host
        ? { scopeName, patterns: COMMENTS[host] }
        : readJson(INJECTIONS.find((grammar) => grammar.scopeName === scopeName).path),
  });
  const { tokens } = (await registry.loadGrammar(host)).tokenizeLine(line, null);
  return tokens
    .filter(({ scopes }) => /^(keyword\.other|variable|constant)/.test(scopes.at(-1)))
    .map(({ startIndex, endIndex }) => line.slice(startIndex, endIndex));
}

test.each([
  ["source.c", "// stridewise: n=4096 m = 8", ["stridewise", "n", "4096", "m", "8"]],
  ["source.c", "/* stridewise: n=4096 */ m = 8;", ["stridewise", "n", "4096"]],
  ["source.c", "stridewise: n=4096; // m=8", []],
  ["source.fortran.free", "k = 1 ! stridewise: n=4096", ["stridewise", "n", "4096"]],
  ["source.fortran.fixed", "C     STRIDEWISE: N=4096", ["STRIDEWISE", "N", "4096"]],
])("%s: %s", async (host, line, words) => {
  expect(await highlighted(host, line)).toEqual(words);
});
