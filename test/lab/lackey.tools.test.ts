import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { folderOf } from "../cli/fixtures";
import { randomFrom } from "../support/random.mjs";
import { stridewise } from "./support";

test.each([
  ["sort", "32K:8:64", "32768,8,64"],
  ["gzip -1c", "12K:3:32", "12288,3,32"],
])("a Lackey trace of %s gives Cachegrind's L1 data misses", (command, level, geometry) => {
  const random = randomFrom(1);
  const cwd = folderOf({ words: Array.from({ length: 1000 }, () => random.next().toString(36)).join("\n") });
  const valgrind = (...flags) =>
    spawnSync("valgrind", [...flags, ...command.split(" "), "words"], { cwd, encoding: "utf8" });
  valgrind("--tool=lackey", "--trace-mem=yes", "--log-file=trace");
  const levels = ["--I1=32768,8,64", `--D1=${geometry}`, "--LL=1048576,16,64"];
  const { stderr } = valgrind(
    "--tool=cachegrind",
    "--cache-sim=yes",
    ...levels,
    "--cachegrind-out-file=counts",
  );
  const expected = Number(/D1 +misses: +([\d,]+)/.exec(stderr)[1].replaceAll(",", ""));

  const { stdout } = stridewise(cwd, ["simulate", "trace", "--cache", `L1=${level}`, "--format", "json"]);
  expect(Math.abs(JSON.parse(stdout).levels.L1.misses / expected - 1)).toBeLessThan(0.01);
});
