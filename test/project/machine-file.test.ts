import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MACHINE_PRESETS } from "../../server/src/cache/machines";
import { formatMachineFile, parseMachineFile } from "../../server/src/project/machine-file";
import { folderOf } from "../cli/fixtures";
import { startSession } from "../lsp/session";
import { report, reportIn, run } from "./support";

/** The stored format: this text must always be read, and mean the same. */
const EVERY_FIELD = `{
  "$schema": "machine.schema.json", "version": 1, // Comments are allowed.
  "name": "node", "description": "A compute node",
  "levels": [
    { "name": "L1", "bytes": "48K", "ways": 12, "lineBytes": 64, "latency": 5 },
    { "bytes": 1048576, "ways": 16, "lineBytes": 64, "latency": 14, "inclusion": "victim" },
  ],
  "memoryLatency": 300, "pageBytes": "2M",
  "tlbs": [{ "name": "DTLB", "entries": 32, "ways": 4, "missCycles": 7 }],
  "prefetcher": { "streams": 8, "largestStrideBytes": "1K", "boundaryBytes": 4096 },
  "unconfirmed": ["L2.latency"]
}`;
const SOURCE = "double a[64];\nvoid f(void) {\n  for (int i = 0; i < 64; i++)\n    a[i] = 0;\n}\n";
const withLine = (lineBytes) =>
  JSON.stringify({
    version: 1,
    levels: [{ bytes: "8K", ways: 2, lineBytes, latency: 3 }],
    memoryLatency: 99,
  });

describe("a machine file", () => {
  test("keeps its meaning", () => {
    expect(parseMachineFile("m.json", EVERY_FIELD)).toEqual({
      name: "node",
      description: "A compute node",
      levels: [
        { name: "L1", bytes: 49152, ways: 12, lineBytes: 64, latency: 5 },
        { name: "L2", bytes: 1048576, ways: 16, lineBytes: 64, latency: 14, inclusion: "victim" },
      ],
      memoryLatency: 300,
      pageBytes: 2097152,
      tlbs: [{ name: "DTLB", entries: 32, ways: 4, missCycles: 7 }],
      prefetcher: { streams: 8, largestStrideBytes: 1024, boundaryBytes: 4096 },
      unconfirmed: ["L2.latency"],
    });
  });

  test.each(MACHINE_PRESETS)("holds all of $name", (preset) => {
    expect(parseMachineFile("m.json", formatMachineFile(preset))).toEqual(preset);
  });

  test("has a schema with the same fields", () => {
    const schema = JSON.parse(readFileSync("schemas/machine.schema.json", "utf8"));
    const { levels, tlbs, prefetcher } = schema.properties;
    const objects = {
      '"version"': schema,
      '"bytes"': levels.items,
      '"entries"': tlbs.items,
      '"streams"': prefetcher,
    };
    for (const [field, { properties }] of Object.entries(objects)) {
      const fields = mistakeWith(field, `"x": 1, ${field}`).split("the fields are ")[1].split(", ");
      expect(Object.keys(properties).sort()).toEqual(fields.sort());
    }
  });

  function mistakeWith(from, to) {
    try {
      parseMachineFile("m.json", EVERY_FIELD.replace(from, to));
    } catch (error) {
      return error.message;
    }
  }

  test.each([
    [EVERY_FIELD, "", "1:1: the file is empty"],
    [EVERY_FIELD, "[]", "1:1: it must be an object with version"],
    ["300,", "300", "8:24: this is not JSON: comma expected"],
    ['"version": 1', '"version": 2, "cores": 4', "2:48: version: only version 1 can be read"],
    ['"version": 1,', "", '1:1: "version" is missing'],
    ['"48K"', '"big"', "5:30: bytes: write a size"],
    ['"ways": 12', '"ways": 7', "5:5: L1: the size must be a positive multiple of ways x line (448 B)"],
    ['"L1"', '"L2"', "5:15: name: levels are named in order"],
    ['"latency": 14', '"latency": 4', "6:65: latency: it must be a whole number from 6"],
    ['"victim"', '"exclusive"', "6:82: inclusion: it must be one of inclusive"],
    ['"pageBytes": "2M",', "", '9:11: tlbs: they need "pageBytes"'],
    ['"2M"', "5000", "8:38: pageBytes: it must be a power of two"],
    ['"ways": 4', '"ways": 5', "9:53: ways: it must divide the 32 entries"],
  ])("names the place of mistake %#", (from, to, message) => {
    expect(mistakeWith(from, to)).toContain(`m.json:${message}`);
  });

  test("is found from the stridewise.json that names it", () => {
    const files = {
      "p/stridewise.json": '{"machine": "hw/old.machine.json"}',
      "p/hw/old.machine.json": withLine(32),
      "p/a.c": SOURCE,
    };
    const {
      machine,
      files: [{ nests }],
    } = report(files, "p/a.c");
    expect([machine.name, nests[0].levels.L1.misses]).toEqual(["old", 16]);
  });

  test("is printed by `machines`, and taken by --machine", () => {
    const folder = folderOf({ "a.c": SOURCE });
    writeFileSync(join(folder, "m.json"), run(folder, "machines", "a64fx").stdout);
    expect(reportIn(folder, "a.c", "--machine", "m.json")).toEqual(
      reportIn(folder, "a.c", "--machine", "a64fx"),
    );
    expect(run(folder, "machines").stdout).toMatch(/^host: .*\ngeneric +L1=32K/m);
    expect(run(folder, "machines", "gone.json")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("cannot read gone.json"),
    });
  });

  test("is followed by the editor as it changes", async () => {
    const session = await startSession({
      files: { "my.machine.json": withLine(32) },
      options: { machine: "my.machine.json", cache: "" },
    });
    async function hover() {
      await session.diagnostics("a.c");
      return session.hover("a.c", 3, 4);
    }
    await session.open("a.c", SOURCE, "c");
    expect(await hover()).toContain("8K:2:32");
    writeFileSync(join(session.folder, "my.machine.json"), withLine(128));
    await session.notify("workspace/didChangeWatchedFiles", {
      changes: [{ uri: session.uriOf("my.machine.json"), type: 2 }],
    });
    expect(await hover()).toContain("8K:2:128");
  });
});
