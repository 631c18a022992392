import * as fs from "node:fs";
import { join } from "node:path";
import { applyPatch } from "diff";
import { describe, expect, test } from "vitest";
import { changeOf, replaceFile } from "../../server/src/cli/replace";
import { ENCODINGS, fix, SWAPPED, swapped } from "./fix-support";
import { COLUMNS, folderOf, ROWS } from "./fixtures";

const read = (folder, name = "a.c") => fs.readFileSync(join(folder, name), "utf8");

const POINTERS = `void copy(double (*a)[1000], double (*b)[1000]) {
  for (int j = 0; j < 1000; j++)
    for (int i = 0; i < 1000; i++)
      a[i][j] = b[i][j];
}
`;

describe("without --write", () => {
  test("prints a patch, and leaves the file alone", () => {
    const folder = folderOf({ "a.c": COLUMNS });
    const { status, stdout, stderr } = fix(folder, "a.c");
    expect(status).toBe(0);
    expect(applyPatch(COLUMNS, String(stdout))).toBe(SWAPPED);
    expect(stderr).toMatch(/^a\.c: in `clear`: Swap .*\n1 fix in 1 file shown/);
    expect(read(folder)).toBe(COLUMNS);
  });

  test("prints no patch for good code", () => {
    const { status, stdout, stderr } = fix(folderOf({ "a.c": ROWS }), "a.c");
    expect([status, String(stdout), stderr]).toEqual([0, "", "No fix to apply.\n"]);
  });

  test("patches a file once, however many links lead to it", () => {
    const folder = folderOf({ "a.c": COLUMNS });
    fs.symlinkSync("a.c", join(folder, "b.c"));
    expect(String(fix(folder, ".").stdout).match(/^--- \S+/gm)).toEqual(["--- ./a.c"]);
  });
});

describe("--write", () => {
  test.each(Object.keys(ENCODINGS))("keeps %s", (name) => {
    const folder = folderOf({ "a.c": ENCODINGS[name](COLUMNS) });
    expect(fix(folder, "--write", "a.c").status).toBe(0);
    expect(fs.readFileSync(join(folder, "a.c"))).toEqual(ENCODINGS[name](SWAPPED));
  });

  test("fixes every nest of every function, so that a second run changes nothing", () => {
    const nest = COLUMNS.split("\n").slice(2, 5).join("\n");
    const other = nest.replace("a[i]", "b[i]");
    const text = `double a[1000][1000], b[1000][1000];\nvoid wait(void);
void one(void) {\n${nest}\n  wait();\n${other}\n}\nvoid two(void) {\n${nest}\n}\n`;
    const folder = folderOf({ "a.c": text, "b.c": COLUMNS });
    expect(fix(folder, "--write", ".").stderr).toContain("4 fixes in 2 files applied.");
    expect([read(folder), read(folder, "b.c")]).toEqual([swapped(text), SWAPPED]);
    const { ino } = fs.statSync(join(folder, "a.c"));
    expect(fix(folder, "--write", ".").stderr).toBe("No fix to apply.\n");
    expect(fs.statSync(join(folder, "a.c")).ino).toBe(ino);
  });

  test("writes through a link, keeps the mode, and leaves no draft", () => {
    const folder = folderOf({ "real/a.c": COLUMNS });
    fs.chmodSync(join(folder, "real/a.c"), 0o764);
    fs.symlinkSync("real/a.c", join(folder, "link.c"));
    fix(folder, "--write", "link.c");
    expect(fs.lstatSync(join(folder, "link.c")).isSymbolicLink()).toBe(true);
    expect(read(folder, "real/a.c")).toBe(SWAPPED);
    expect(fs.statSync(join(folder, "real/a.c")).mode & 0o777).toBe(0o764);
    expect(fs.readdirSync(join(folder, "real"))).toEqual(["a.c"]);
  });

  test.skipIf(process.getuid?.() === 0)("heeds a read-only file, and fixes the others", () => {
    const folder = folderOf({ "a.c": COLUMNS, "b.c": COLUMNS });
    fs.chmodSync(join(folder, "a.c"), 0o444);
    const { status, stderr } = fix(folder, "--write", ".");
    expect(stderr).toContain("cannot write a.c: permission denied");
    expect([status, read(folder), read(folder, "b.c")]).toEqual([2, COLUMNS, SWAPPED]);
  });

  test("refuses a file that changed meanwhile", () => {
    const folder = folderOf({ "a.c": COLUMNS });
    const path = join(folder, "a.c");
    const change = changeOf(path, COLUMNS, SWAPPED);
    fs.writeFileSync(path, ROWS);
    expect(() => changeOf(path, COLUMNS, SWAPPED)).toThrow("changed while");
    expect(() => replaceFile(path, change)).toThrow("changed while");
    expect([read(folder), fs.readdirSync(folder)]).toEqual([ROWS, ["a.c"]]);
  });

  test("refuses a file whose bytes would not survive", () => {
    const halfCharacter = Buffer.from(`\uFEFF${COLUMNS}// \uD800\n`, "utf16le");
    const folder = folderOf({ "a.c": halfCharacter });
    const { status, stderr } = fix(folder, "--write", "a.c");
    expect([status, stderr]).toEqual([2, expect.stringContaining("would not keep every character")]);
    expect(fs.readFileSync(join(folder, "a.c"))).toEqual(halfCharacter);
  });
});

describe("what is applied", () => {
  test("a fix with a condition needs --unsafe, and names the condition", () => {
    const folder = folderOf({ "a.c": POINTERS });
    expect(fix(folder, "--write", "a.c").stderr).toMatch(/^No fix to apply\. With --unsafe, \d more/);
    expect(read(folder)).toBe(POINTERS);
    expect(fix(folder, "--write", "--unsafe", "a.c").stderr).toMatch(
      /not proved safe: Swap .*do not overlap/,
    );
    expect(read(folder)).toBe(swapped(POINTERS));
  });

  test("vouching for its condition makes it safe, and the title still names it", () => {
    const folder = folderOf({ "a.c": POINTERS });
    fix(folder, "--write", "--vouch", "reassociation", "a.c");
    expect(read(folder)).toBe(POINTERS);
    const { stderr } = fix(folder, "--write", "--vouch", "reassociation,no-overlap", "a.c");
    expect(stderr).toMatch(/`copy`: Swap .*; you vouch that .*do not overlap\)/);
    expect(read(folder)).toBe(swapped(POINTERS));
  });

  test("an unknown condition is an error that lists the known ones", () => {
    const { status, stderr } = fix(folderOf({ "a.c": POINTERS }), "--vouch", "all", "a.c");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/"all".*no-overlap, reassociation/)]);
  });

  test("--function leaves the other functions alone", () => {
    const second = COLUMNS.replace(/.*\n/, "").replace("clear", "again");
    const folder = folderOf({ "a.c": COLUMNS + second });
    fix(folder, "--write", "--function", "again", "a.c");
    expect(read(folder)).toBe(COLUMNS + swapped(second));
    expect(fix(folder, "--function", "absent", "a.c").status).toBe(2);
  });

  test("a file that cannot be read does not stop the others", () => {
    const folder = folderOf({ "a.c": "int x;\0", "b.c": COLUMNS });
    expect(fix(folder, "--write", ".").status).toBe(2);
    expect(read(folder, "b.c")).toBe(SWAPPED);
  });
});
