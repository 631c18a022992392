import { resolve } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { filesOfShard, parseShard } from "../../server/src/cli/ci/shard";
import { checkIn, printed } from "./ci-support";
import { COLUMNS, folderOf, ROWS } from "./fixtures";

const sharesOf = (paths, count) =>
  Array.from({ length: count }, (_, at) => [
    ...filesOfShard(new Map(paths.map((path) => [path, 0])), { index: at + 1, count }).keys(),
  ]);

test("shards are disjoint, complete and even, whatever the order of the files and the place of the tree", () => {
  const paths = fc.uniqueArray(fc.stringMatching(/^([aB_-]{1,2}\/){0,2}[aB_-]{1,2}\.c$/), { maxLength: 40 });
  const property = fc.property(paths, fc.integer({ min: 1, max: 9 }), (files, count) => {
    const shares = sharesOf(files, count);
    expect(shares.flat().sort()).toEqual(files.toSorted());
    for (const { length } of shares) expect(Math.abs(length - files.length / count)).toBeLessThan(1);
    const elsewhere = (path) => resolve("/other/checkout", path);
    expect(sharesOf(files.map(elsewhere).reverse(), count)).toEqual(
      shares.map((share) => share.map(elsewhere)),
    );
  });
  fc.assert(property, { seed: 1 });
});

test.each(["0/2", "3/2", "1/0", "2", "1/2/3", "-1/2", "1.5/2", ""])("%j is no shard", (text) => {
  expect(() => parseShard(text)).toThrow("write I/N");
});

test("the command takes its share of the files that are not ignored, and any that is named", () => {
  const cwd = folderOf({ ".gitignore": "b*.c", "a.c": ROWS, "b.c": ROWS, "b2.c": ROWS, "c.c": ROWS });
  const paths = (shard) => printed(cwd, "json", ".", "b2.c", "--shard", shard).files.map(({ path }) => path);
  expect([paths("1/2"), paths("2/2")]).toEqual([["a.c", "c.c"], ["b2.c"]]);
});

test("a shard with no files succeeds", () => {
  const cwd = folderOf({ "a.c": COLUMNS });
  const args = [".", "--shard", "2/2", "--fail-on", "hint", "--function", "clear"];
  expect(checkIn(cwd, ...args)).toMatchObject({ status: 0, stdout: expect.stringContaining("in 0 files") });
  expect(printed(cwd, "json", ...args)).toMatchObject({ version: 1, machine: { name: "custom" }, files: [] });
});
