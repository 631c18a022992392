import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { RULE_NAMES } from "../../server/src/advice/findings";
import { Projects } from "../../server/src/analysis";
import { parseConfiguration } from "../../server/src/project/configuration";
import { CONDITION_KINDS } from "../../server/src/transform/transform";
import { CACHE, COLUMNS, folderOf, SIZED_BY_ARGUMENT, SIZED_BY_MACRO } from "../cli/fixtures";
import { startSession } from "../lsp/session";
import { firstNest, found, report, run } from "./support";

const configured = (settings, files) => ({ "stridewise.json": JSON.stringify(settings), ...files });
const mistakes = (text) => parseConfiguration("s.json", text).mistakes;

/** The stored format: this text must always be read, and mean the same. */
const EVERY_SETTING = `{
  "$schema": "schema.json",
  // Comments and trailing commas are allowed.
  "machine": "generic",
  "cache": "L1=48K:12:64",
  "includePaths": ["include"],
  "defines": ["N=2", "FAST"],
  "assume": { "n": 4096 },
  "vouch": ["no-overlap"],
  "threads": 8,
  "exclude": ["vendor/"],
  "rules": { "set-conflict": "off", "missed-reuse": "hint" },
}`;

describe("stridewise.json", () => {
  test("keeps its meaning", () => {
    expect(parseConfiguration("/p/stridewise.json", EVERY_SETTING)).toMatchObject({
      mistakes: [],
      configuration: {
        machine: { levels: [{ bytes: 49152, ways: 12 }] },
        includePaths: ["/p/include"],
        defines: ["N=2", "FAST"],
        assume: { n: 4096 },
        vouch: ["no-overlap"],
        threads: 8,
        exclude: ["vendor/"],
        rules: { "set-conflict": "off", "missed-reuse": "hint" },
      },
    });
  });

  test("has a schema with the same settings, rules and conditions", () => {
    const { properties } = JSON.parse(readFileSync("schemas/stridewise.schema.json", "utf8"));
    const settings = mistakes('{"x": 1}')[0].split("the settings are ")[1].split(", ");
    expect(Object.keys(properties).sort()).toEqual(["$schema", ...settings].sort());
    expect(properties.rules.propertyNames.enum.sort()).toEqual(RULE_NAMES.toSorted());
    expect(properties.vouch.items.enum).toEqual(CONDITION_KINDS);
  });

  test.each([
    ['{\n"threads": 2\n"machine": "host"}', "3:1: this is not JSON: comma expected"],
    ["[]", "1:1: it must hold an object"],
    ['{\r\n "define": []}', '2:2: unknown setting "define"'],
    ['{"defines": ["A",\n"1x"]}', '2:1: defines: bad macro definition "1x"'],
    ['{"assume": {"m": 1,\n"n": "big"}}', "2:6: assume: the value assumed for n must be a whole number"],
    ['{"rules": {"set-conflicts": "off"}}', '1:29: rules: unknown rule "set-conflicts"'],
    ['{"rules": {"set-conflict": false}}', '1:28: rules: set-conflict must be "off"'],
    ['{"threads": 1,\n"threads": 2}', '2:1: "threads" is set twice'],
    ['{"exclude": [""]}', "1:14: exclude: a pattern cannot be empty"],
  ])("names the place of the mistake in %j", (text, message) => {
    expect(mistakes(text)).toEqual([expect.stringContaining(`s.json:${message}`)]);
  });

  test("stops the command with a mistake", () => {
    const { status, stderr } = run(folderOf(configured({ threads: 0 }, { "a.c": COLUMNS })), "check", "a.c");
    expect(status).toBe(2);
    expect(stderr).toContain("stridewise.json:1:12: threads: ");
  });

  test("is the nearest above each file, and yields to options", () => {
    const files = configured(
      { defines: ["N=11"], machine: "generic" },
      {
        "a/a.c": SIZED_BY_MACRO,
        "b/b.c": SIZED_BY_ARGUMENT,
        "b/stridewise.json": JSON.stringify({ assume: { n: 22 }, cache: CACHE }),
      },
    );
    const plain = report(files, ".");
    expect(plain.files.map(({ nests }) => nests[0].accesses)).toEqual([11, 22]);
    expect([plain.machine.name, plain.files[1].machine.name]).toEqual(["generic", "custom"]);
    const given = report(files, ".", "-DN=33", "--assume", "n=44", "--machine", "generic");
    expect(given.files.map(({ nests }) => nests[0].accesses)).toEqual([33, 44]);
    expect(given.files[1].machine).toBeUndefined();
  });

  test("excludes files from folders, but not those that are named", () => {
    const names = ["a.c", "src/old/b.c", "src/c_gen.c", "lib/d.c", "src/lib/e.c"];
    const sources = Object.fromEntries(names.map((name) => [name, ""]));
    const files = configured({ exclude: ["old/", "*_gen.c", "./lib"] }, sources);
    expect(report(files, ".").files.map(({ path }) => path)).toEqual(["a.c", "src/lib/e.c"]);
    expect(report(files, "lib/d.c").files).toHaveLength(1);
  });

  test.each([
    ["on", ["warning"]],
    ["hint", ["hint"]],
    ["off", []],
  ])("sets a rule to %s", (level, severities) => {
    const files = configured({ cache: CACHE, rules: { "low-line-utilization": level } }, { "a.c": COLUMNS });
    expect(report(files, "a.c").files[0].diagnostics.map(({ severity }) => severity)).toEqual(severities);
  });

  test("serves the editor, which follows its changes and survives its mistakes", async () => {
    const session = await startSession({ files: configured({ exclude: ["a.c"] }) });
    await session.open("a.c", COLUMNS, "c");
    expect(await session.diagnostics("a.c")).toEqual([]);
    const text = '{"rules": {"low-line-utilization": "hint"},\n"threads": "many"}';
    writeFileSync(join(session.folder, "stridewise.json"), text);
    await session.notify("workspace/didChangeWatchedFiles", {
      changes: [{ uri: session.uriOf("stridewise.json"), type: 2 }],
    });
    expect(await session.diagnostics("a.c")).toMatchObject([{ code: "low-line-utilization", severity: 4 }]);
    expect(session.messages).toEqual([expect.stringContaining("stridewise.json:2:12: threads: ")]);
  });
});

describe("compile_commands.json", () => {
  const command = `cc -isystem sys "-I../my inc" -iquote ../q -DN=1 -D 'M=(2 + 3)' -DGONE -U GONE -DN=4 -c ../a.c`;

  test("gives folders in the compiler's order and the last word on each macro, also to a neighbour", () => {
    const entries = [{ directory: ".", file: "../a.c", command }];
    const folder = folderOf({ ".git/HEAD": "", "build/compile_commands.json": JSON.stringify(entries) });
    for (const name of ["a.c", "a.h"]) {
      expect(new Projects(expect.unreachable).optionsFor(join(folder, name), {})).toMatchObject({
        includePaths: ["q", "my inc", "build/sys"].map((each) => join(folder, each)),
        defines: ["N=4", "M=(2 + 3)"],
      });
    }
  });

  test("sets macros and the source form, under stridewise.json", () => {
    const files = {
      "compile_commands.json": JSON.stringify([
        { directory: ".", file: "src/a.c", arguments: ["cc", "-D", "N=42"] },
        { directory: ".", file: "src/b.f", arguments: ["gfortran", "-ffree-form"] },
      ]),
      "src/a.c": SIZED_BY_MACRO,
      "src/b.f": "real a(9)\ndo i = 1, 9\na(i) = 1\nend do\nend\n",
    };
    expect(firstNest(files, "src/a.c")).toMatchObject(found(42));
    expect(firstNest(files, "src/b.f")).toMatchObject(found(9));
    expect(firstNest(configured({ defines: ["N=7"] }, files), "src/a.c")).toMatchObject(found(7));
  });

  test.each(["[{", "{}", '[{"file": "a.c", "command": "cc \'"}]'])("is named when it holds %s", (text) => {
    const { status, stderr } = run(folderOf({ "compile_commands.json": text, "a.c": "" }), "check", "a.c");
    expect(status).toBe(2);
    expect(stderr).toContain("compile_commands.json: ");
  });
});
