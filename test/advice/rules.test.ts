import { describe, expect, it } from "vitest";
import { analyzeC } from "../support/sources";

const loop = (index, to) => `for (int ${index} = 0; ${index} < ${to}; ${index}++)`;

async function findings(declarations, body, parameters = "void") {
  const { diagnostics } = await analyzeC(`${declarations}\nvoid kernel(${parameters}) {\n${body}\n}\n`);
  return diagnostics;
}
const summary = (diagnostics) => diagnostics.map(({ severity, rule }) => `${severity} ${rule}`);

describe("low-line-utilization", () => {
  it("says what is wrong, what it costs and what to do", async () => {
    const [found] = await findings(
      "double a[1000][1000];",
      `${loop("j", 1000)} ${loop("i", 1000)} a[i][j] = 0;`,
    );
    expect(found.message).toBe(
      "`a[i][j]` uses 8 of every 64 bytes fetched: the inner loop `i` strides 8,000 B. Swapping `j` and `i` cuts L1 misses 8.0x.",
    );
  });

  it.each([
    [4, ["warning low-line-utilization"]],
    [2, ["hint low-line-utilization"]],
    [1, []],
  ])("grades a step of %i by the share used", async (step, expected) => {
    expect(summary(await findings("double x[4000000];", `${loop("i", 1e6)} x[${step} * i] = 0;`))).toEqual(
      expected,
    );
  });

  it("leaves alone a column that is a trifle beside the rest of its function", async () => {
    const body = `${loop("i", 3000)} a[i][0] = 0;\n${loop("i", 3000)} ${loop("j", 3000)} a[i][j] += 1;`;
    expect(await findings("double a[3000][3000];", body)).toEqual([]);
  });
});

describe("set-conflict", () => {
  const names = [..."abcdefghkm"];
  const total = (prefix) =>
    `${loop("i", 65536)} ${prefix}m[i] = ${names.map((name) => `${prefix}${name}[i]`).join(" + ")};`;
  const arrays = `double ${names.map((name) => `${name}[65536]`)};`;

  it("is raised where the source fixes the distances", async () => {
    expect(summary(await findings(`struct { ${arrays} } s;`, total("s.")))).toEqual(["warning set-conflict"]);
  });

  it("never rests on where we placed the arrays", async () => {
    expect(await findings(arrays, total(""))).toEqual([]);
    expect(await findings("", total(""), names.map((name) => `double *${name}`).join())).toEqual([]);
  });

  it("names the sets that a stride reaches", async () => {
    const body = `${loop("j", 512)} ${loop("i", 100)} s = 0.5 * s + a[i][j];`;
    const found = (await findings("double a[100][512], s;", body)).find(
      ({ rule }) => rule === "set-conflict",
    );
    expect(found.message).toContain("strides 4,096 B, which reaches only 1 of L1's 64 sets: 88% of");
  });
});

it("scores a tiled nest at the sizes that were assumed for the original", async () => {
  const body = `${loop("i", "n")} ${loop("j", "n")} b[i][j] = a[j][i];`;
  const [{ fixes }] = await findings("", body, "int n, double a[restrict n][n], double b[restrict n][n]");
  // At the assumed n of 1,000, the two arrays have 250,000 lines between them.
  const { after } = fixes.find(({ transform }) => transform === "tile");
  expect(after.L2 / 250_000).toBeCloseTo(1, 1);
});

describe("advice without a fix", () => {
  it("does not suggest a swap that only moves the stride", async () => {
    const body = `${loop("i", 1000)} ${loop("j", 1000)} { if (a[i][j] < 0) return; a[i][j] = b[j][i]; }`;
    const [{ message }] = await findings("double a[1000][1000], b[1000][1000];", body);
    expect(message).toContain("`a[i][j]` wants the other order, so tile the loops");
  });

  it.each([
    [0, "warning"],
    [9, "hint"],
  ])("weighs an assumed stride beside %i calls that do the real work", async (calls, severity) => {
    const body = `${"factor(a, n);".repeat(calls)} ${loop("i", "n")} ${loop("j", "n")} a[j][i] = 0;`;
    expect(summary(await findings("", body, "int n, double a[n][n]"))).toEqual([
      `${severity} low-line-utilization`,
    ]);
  });

  it("is only a hint where an assumed stride cannot be avoided", async () => {
    const body = `${loop("i", "n")} { solve(a, i); ${loop("j", "n")} a[j][i] = 0; }`;
    expect(summary(await findings("", body, "int n, double a[n][n]"))).toEqual(["hint low-line-utilization"]);
  });
});
