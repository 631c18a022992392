import { afterEach, expect, test, vi } from "vitest";

const { isTTY } = process.stdout;

afterEach(() => {
  process.stdout.isTTY = isTTY;
  vi.unstubAllEnvs();
});

test.each([
  ["terminal", {}, true],
  ["terminal", { NO_COLOR: "1" }, false],
  ["terminal", { NO_COLOR: "" }, true],
  ["terminal", { TERM: "dumb" }, false],
  ["terminal", { FORCE_COLOR: "0" }, false],
  ["pipe", { CI: "true" }, false],
  ["pipe", { FORCE_COLOR: "1" }, true],
  ["pipe", { FORCE_COLOR: "1", NO_COLOR: "1" }, false],
])("on a %s with %j, colour is %s", async (output, variables, isColoured) => {
  const env = { NO_COLOR: undefined, FORCE_COLOR: undefined, TERM: "xterm", ...variables };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  process.stdout.isTTY = output === "terminal";
  vi.resetModules();
  const { tableText } = await import("../../server/src/cli/printing");
  expect(tableText([["Heading"]]).includes("\x1b[")).toBe(isColoured);
});
