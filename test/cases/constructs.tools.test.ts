import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CACHE } from "../cli/fixtures";
import { cachegrind } from "./cachegrind";
import { analyzeKernel, expectWithin } from "./support";

const FOLDER = join(__dirname, "constructs");
const PROGRAMS = readdirSync(FOLDER).filter((name) => name !== "include");
const TWELVE_WAYS = "L1=48K:12:64,L2=768K:12:64";

describe.each([CACHE, TWELVE_WAYS])("exact misses agree with Cachegrind on %s", (cache) => {
  test.each(PROGRAMS)("%s", async (name) => {
    const path = join(FOLDER, name);
    const options = { cache, includePaths: [join(FOLDER, "include")], defines: ["HEIGHT=900", "PADDED"] };
    const { nests, misses } = await analyzeKernel(path, { ...options, exact: true });
    // Where an allocator puts the rows of a table of pointers can only be assumed.
    const assumptions = nests
      .flatMap((nest) => nest.assumptions)
      .filter((each) => !/^The rows of/.test(each));
    expect(assumptions).toEqual([]);
    expectWithin(0.02, misses, cachegrind(path, options));
  });
});
