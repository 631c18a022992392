import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadBundle } from "../../server/src/cli/bundle";
import { ProgressLine } from "../../server/src/cli/progress";
import { CACHE, CLI, COLUMNS, folderOf } from "./fixtures";

test("a code cache is used only for the source that it was made from", () => {
  const path = join(folderOf({ "a.js": "return 1" }), "a.js");
  const load = () => loadBundle(path, createRequire(path));
  expect(load().isCached).toBe(false);
  load().saveCache();
  expect([load().isCached, load().run()]).toEqual([true, 1]);
  writeFileSync(path, "return 2");
  expect([load().isCached, load().run()]).toEqual([false, 2]);
  writeFileSync(`${path}.cache`, "return 2 and then no code");
  expect(load().run()).toBe(2);
});

test("progress waits half a second, fits the terminal, and is wiped", () => {
  const written = [];
  let time = 0;
  const line = new ProgressLine({ columns: 50, write: (text) => written.push(text) }, () => time);
  line.show("a.c", { function: "f", share: 0.1 });
  line.clear();
  time = 600;
  line.show("long\x1bname.c", { function: "f", share: 0.5 });
  line.show("long\x1bname.c", { function: "f", share: 0.51 });
  line.clear();
  expect(written).toEqual(["\r\x1b[K[##########..........]  50% simulating `f` in lon", "\r\x1b[K"]);
});

test("an interrupt ends an endless exact run", async () => {
  const cwd = folderOf({ "a.c": COLUMNS.replaceAll("1000", "3000017") });
  const child = spawn(process.execPath, [CLI, "check", "a.c", "--exact", "--cache", CACHE], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  setTimeout(() => child.kill("SIGINT"), 1000);
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
});

test("--exact says when the causes are estimates, and --exact-causes counts them", () => {
  const cwd = folderOf({
    "a.c": "double a[24000000];\nvoid f(void) { for (int i = 0; i < 24000000; i++) a[i] = 0; }",
  });
  const check = (flag) =>
    execFileSync(process.execPath, [CLI, "check", "a.c", flag, "--cache", CACHE], { cwd, encoding: "utf8" });
  expect(check("--exact")).toMatch(/\(exact misses; causes.* estimated\)\n.*L1 3,000,000 \(/);
  expect(check("--exact-causes")).toMatch(/\(exact\)\n.*L1 3,000,000 \(/);
});
