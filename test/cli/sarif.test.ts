import { readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { applyEdits } from "../../server/src/program/span";
import { checkIn, FORTRAN_ROWS, printed } from "./ci-support";
import { COLUMNS, folderOf, LIST_WALK, ROWS } from "./fixtures";

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);

function runOf(log) {
  expect(validate(log) ? [] : validate.errors).toEqual([]);
  return log.runs[0];
}

const sarif = (cwd, ...args) => runOf(printed(cwd, "sarif", ...args));

const pathOf = (run, { uri, uriBaseId }) =>
  fileURLToPath(new URL(uri, run.originalUriBaseIds[uriBaseId]?.uri));

/** As a reader of the log would have it: in the declared encoding, without its byte order mark. */
function textOf(run, location) {
  const { encoding } = run.artifacts.find((artifact) => artifact.location.uri === location.uri);
  return new TextDecoder(encoding).decode(readFileSync(pathOf(run, location)));
}

function offsetsOf(run, text, { startLine, startColumn, endLine, endColumn }) {
  expect(run.columnKind).toBe("utf16CodeUnits");
  const ends = [...text.matchAll(new RegExp(run.newlineSequences.join("|"), "g"))];
  const starts = [0, ...ends.map((end) => end.index + end[0].length)];
  return [starts[startLine - 1] + startColumn - 1, starts[endLine - 1] + endColumn - 1];
}

function shownBy(run, { physicalLocation: { artifactLocation, region } }) {
  const text = textOf(run, artifactLocation);
  return text.slice(...offsetsOf(run, text, region));
}

/** Regions name places in the unchanged file, and replacements are made in their order. */
function applied(run, { artifactChanges: [{ artifactLocation, replacements }] }) {
  const original = textOf(run, artifactLocation);
  let [text, shift] = [original, 0];
  for (const { deletedRegion, insertedContent } of replacements) {
    const [start, end] = offsetsOf(run, original, deletedRegion);
    text = text.slice(0, start + shift) + insertedContent.text + text.slice(end + shift);
    shift += insertedContent.text.length - (end - start);
  }
  return text;
}

const TRANSPOSE = `/* é */ void flip(double (*a)[1000], double (*b)[1000]) {
  /* 𝛼𝛽 */ for (int i = 0; i < 1000; i++)
    /* 😀 */ for (int j = 0; j < 1000; j++)
      /* 😀 */ a[i][j] = b[j][i];
}
`;

test("fixes and regions mean what the JSON edits do, in every encoding and with every line end", () => {
  const oneLine = COLUMNS.replaceAll("\n", " /* 😀 */ ");
  const latin = TRANSPOSE.replace(/𝛼𝛽|😀/gu, "ü");
  const files = {
    "bom.c": [oneLine, `\uFEFF${oneLine}`],
    "cr.c": [TRANSPOSE.replaceAll("\n", "\r")],
    "crlf.c": [TRANSPOSE.replaceAll("\n", "\r\n")],
    "latin.c": [latin, Buffer.from(latin, "latin1")],
    "rows.f90": [FORTRAN_ROWS],
    "wide.c": [TRANSPOSE, Buffer.from(`\uFEFF${TRANSPOSE}`, "utf16le")],
  };
  const cwd = folderOf(
    Object.fromEntries(Object.entries(files).map(([name, forms]) => [name, forms.at(-1)])),
  );
  const run = sarif(cwd, ".");
  const expected = printed(cwd, "json", ".").files.flatMap(({ path, diagnostics }) => {
    const [text] = files[path];
    expect(diagnostics.flatMap(({ fixes }) => fixes)).not.toEqual([]);
    return diagnostics.map(({ start, end, fixes }) => ({
      shown: text.slice(start, end),
      fixes: fixes.map(({ edits, safe }) => [applyEdits(text, edits), safe]),
    }));
  });
  const found = run.results.map(({ locations, fixes = [] }) => ({
    shown: shownBy(run, locations[0]),
    fixes: fixes.map((fix) => [applied(run, fix), !fix.description.text.startsWith("Unsafe: ")]),
  }));
  expect(found).toEqual(expected);
  expect(new Set(found.flatMap(({ fixes }) => fixes.map(([, safe]) => safe)))).toEqual(
    new Set([true, false]),
  );
});

test("a result has its rule's help, an encoded URI, and a fingerprint that survives a move", () => {
  const name = "a b/c#1%é:.c";
  const cwd = folderOf({
    [`in/${name}`]: COLUMNS,
    "moved.c": `\n\n${COLUMNS.replace("a[i][j]", "a[ i ][ j ]")}`,
  });
  const run = sarif(join(cwd, "in"), join(cwd, "in", name), "../moved.c");
  const [inside, outside] = run.results;
  expect(inside.locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: "a%20b/c%231%25%C3%A9%3A.c", uriBaseId: "%SRCROOT%" },
    region: { startLine: 5, startColumn: 7, endLine: 5, endColumn: 14 },
  });
  expect(run.artifacts[1].location).toEqual({ uri: pathToFileURL(join(cwd, "moved.c")).href });
  expect(outside.partialFingerprints).toEqual(inside.partialFingerprints);
  const rule = run.tool.driver.rules[inside.ruleIndex];
  expect([inside.ruleId, rule.id, inside.level]).toEqual([
    "low-line-utilization",
    "low-line-utilization",
    "warning",
  ]);
  expect(rule.help.markdown).toContain(
    readFileSync("docs/rules/low-line-utilization.md", "utf8").split("\n")[2],
  );
});

test("a conflict points at the other references", () => {
  const arrays = [..."abcdefghij"];
  const text = `struct { double ${arrays.map((name) => `${name}[65536]`)}; } s;
void add(void) { for (int k = 0; k < 65536; k++) s.a[k] = ${arrays
    .slice(1)
    .map((name) => `s.${name}[k]`)
    .join(" + ")}; }`;
  const run = sarif(folderOf({ "a.c": text }), "a.c");
  const { relatedLocations } = run.results.find(({ ruleId }) => ruleId === "set-conflict");
  expect(relatedLocations.length).toBeGreaterThan(0);
  for (const location of relatedLocations) expect(shownBy(run, location)).toMatch(/^s\.[a-j]\[k\]$/);
});

test("skipped nests and failed files are notifications, even if no file could be read", () => {
  const cwd = folderOf({ "list.c": LIST_WALK });
  symlinkSync("nowhere", join(cwd, "lost.c"));
  const { status, stdout } = checkIn(cwd, ".", "--format", "sarif");
  const [{ executionSuccessful, toolExecutionNotifications }] = runOf(JSON.parse(stdout)).invocations;
  expect([status, executionSuccessful]).toEqual([2, false]);
  expect(
    toolExecutionNotifications.map(({ level, locations }) => [
      level,
      locations[0].physicalLocation.artifactLocation.uri,
    ]),
  ).toEqual([
    ["error", "lost.c"],
    ["note", "list.c"],
  ]);
  expect(sarif(folderOf({ "binary.c": "abc\0" }), ".").invocations[0].executionSuccessful).toBe(false);
});

test("known results are marked, and an empty shard is a valid log of its own category", () => {
  const cwd = folderOf({ "a.c": COLUMNS, "b.c": COLUMNS, "c.c": ROWS });
  checkIn(cwd, "a.c", "--write-baseline", "known.json");
  const { results } = sarif(cwd, ".", "--baseline", "known.json");
  expect(results.map(({ baselineState }) => baselineState)).toEqual(["unchanged", "new"]);
  expect(sarif(cwd, ".", "--shard", "4/4")).toMatchObject({
    results: [],
    automationDetails: { id: "stridewise/shard-4-of-4/" },
    invocations: [{ executionSuccessful: true }],
  });
});
