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

  it("is a hint beside a swap that cures it too", async () => {
    const body = `${loop("j", 512)} ${loop("i", 512)} a[i][j] = next();`;
    const found = await findings("extern double a[512][512];", body);
    expect(summary(found).sort()).toEqual(["hint set-conflict", "warning low-line-utilization"]);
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
    const body = `${loop("i", 1000)} ${loop("j", 1000)} a[i][j] = filter(b[j][i]);`;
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

it.each([
  ["log10", "hint"],
  ["fabs", "warning"],
])("weighs an assumed stride that no fix cures beside %s", async (name, severity) => {
  const body = `${loop("i", "n")} ${loop("j", "n")} w[i] += weight(j) * ${name}(a[j][i]);`;
  const found = await findings("#include <math.h>", body, "int n, double a[n][n], double *w");
  expect(summary(found)).toEqual([`${severity} low-line-utilization`]);
});

describe("a layout that a caller sets", () => {
  const columns = (body) => `${loop("j", 1000)} ${loop("i", 1000)} ${body}`;

  it.each([
    ["hint", "no order avoids the waste", "double u[][5]", `${loop("i", 1e6)} u[i][0] = 0;`],
    ["warning", "one field is hot", "struct body *p", `${loop("i", 1e6)} p[i].x = 0;`],
    ["warning", "arrays may overlap", "double a[][1000], double b[][1000]", columns("a[i][j] = b[i][j];")],
    ["warning", "a call leaves the swap unproved", "double a[][1000]", columns("{ a[i][j] = 0; note(i); }")],
  ])("gets a %s where %s", async (severity, _, parameters, body) => {
    const found = summary(await findings("struct body { double x, rest[7]; };", body, parameters));
    expect(new Set(found)).toEqual(new Set([`${severity} low-line-utilization`]));
  });
});

describe("a swap that cannot be made", () => {
  const matrix = "int n, double a[restrict n][n], double *restrict w";
  const down = loop("j", "n");

  it.each([
    ["a value that the last trip updated", `{ double d = 1 / w[i]; ${down} w[j] += d * a[j][i]; }`],
    [
      "a pivot that the last trip eliminated",
      "{ double x = 1 / a[i][i]; for (int j = i + 1; j < n; j++) a[j][i + 1] -= x * a[j][i]; }",
    ],
    ["a test of what the last trip updated", `if (w[i] > 0) ${down} w[j] += a[j][i];`],
    ["a later element of the last trip", `${loop("j", "n - 1")} a[j][i + 1] = a[j + 1][i];`],
  ])("is not advised where each trip needs %s", async (_, body) => {
    const found = await findings("", `${loop("i", "n - 1")} ${body}`, matrix);
    expect(summary(found)).toEqual(["hint low-line-utilization"]);
    expect(found[0].message).toContain("Each trip of the loop `i` needs the results of the one before");
  });

  it("is not advised for a search", async () => {
    const body = `${loop("i", "n")} ${down} if (a[j][i] != 0) { w[i] = j; break; }`;
    const found = await findings("", body, matrix);
    expect(summary(found)).toEqual(["hint low-line-utilization"]);
    expect(found[0].message).toContain("A jump may end the inner loop `j` early");
  });

  it("is not advised where a recurrence that overwrites its inputs steers the inner loop", async () => {
    const sweep = `${down} a[j][i + 1] -= f * a[j][i];`;
    const nest = (rest) => `${loop("i", "n - 1")} { double f = 1 / w[i]; w[i + 1] -= f; ${rest} ${sweep} }`;
    const found = await findings("", nest("w[i] = 0;"), matrix);
    expect(summary(found)).toEqual(["hint low-line-utilization"]);
    expect(found[0].message).toContain("needs the results of the one before");
    expect(summary(await findings("", nest(""), matrix))).toEqual(["warning low-line-utilization"]);
  });

  it("is not advised where each trip fills a work array", async () => {
    const body = `${loop("i", 1000)} { ${loop("j", 1000)} w[j] = exact(i, j); ${loop("j", 999)} a[j][i] = w[j + 1] - w[j]; }`;
    const found = await findings("double w[1000];", body, "double a[restrict][1000]");
    expect(summary(found)).toEqual(["hint low-line-utilization"]);
    expect(found[0].message).toContain("Each trip of the loop `i` fills `w` afresh");
  });

  it("leaves a warning about the layout where the source fixes the stride", async () => {
    const body = `${loop("i", 1000)} { double d = 1 / w[i]; ${loop("j", 1000)} w[j] += d * a[j][i]; }`;
    const found = await findings("double a[1000][1000], w[1000];", body);
    expect(summary(found)).toEqual(["warning low-line-utilization"]);
    expect(found[0].message).toContain("cannot be swapped. If you can, lay `a` out");
  });

  it.each([
    ["only adds to the same elements", `{ double d = scale(i); ${down} w[j] += d * a[j][i]; }`],
    ["needs only its own row", `${down} a[j][i + 1] = scale(a[j][i]);`],
  ])("is still advised where each trip %s", async (_, body) => {
    const [found] = await findings("", `${loop("i", "n - 1")} ${body}`, matrix);
    expect(found.severity).toBe("warning");
    expect(found.message).toContain("Make the loop `i` the innermost");
  });
});

it("leaves alone a narrow band that is walked along its rows", async () => {
  const body = `${loop("i", "n")} for (int j = MAX(i - below, 0); j <= MIN(i + above, n - 1); j++)
    y[i] += band[j][above + i - j];`;
  const macros = "#define MAX(a, b) ((a) > (b) ? (a) : (b))\n#define MIN(a, b) ((a) < (b) ? (a) : (b))";
  const parameters = "int n, int below, int above, int ld, double band[][ld], double *y";
  expect(await findings(macros, body, parameters)).toEqual([]);
});

it("only hints at a transposition of assumed size that no fix cures", async () => {
  const body = `${loop("i", "n")} ${loop("j", "n")} a[i][j] = filter(b[j][i]);`;
  const found = await findings("", body, "int n, double a[n][n], double b[n][n]");
  expect(summary(found)).toEqual(["hint low-line-utilization"]);
});

describe("false-sharing", () => {
  const parallel = (body) => `#pragma omp parallel for num_threads(4)\n${loop("t", 4)} ${body}`;

  it("is not raised on a work array that every thread walks whole", async () => {
    const body = parallel(`${loop("r", 2000)} ${loop("i", 64)} { w[i + 1] = w[i] + r; w[63 - i] += 1; }`);
    const found = await findings("double w[65];\n#pragma omp threadprivate(w)", body);
    expect(summary(found)).not.toContain("warning false-sharing");
  });

  it("is not raised on a tally that data indexes", async () => {
    const body = parallel(`${loop("i", 20000)} tally[key[t][i]] += 1;`);
    const found = await findings("int key[4][20000], tally[64];\n#pragma omp threadprivate(tally)", body);
    expect(summary(found)).not.toContain("warning false-sharing");
  });

  it("is raised on a shared tally, and advises a copy for each thread", async () => {
    const body = parallel(`${loop("i", 20000)} tally[key[t][i]] += 1;`);
    const found = await findings("int key[4][20000], tally[64];", body);
    expect(summary(found)).toEqual(["warning false-sharing"]);
    expect(found[0].message).toContain("Give each thread its own copy of `tally`");
  });

  it("is raised where only an inner loop's bounds tell the threads' parts apart", async () => {
    const body = parallel(`${loop("r", 20000)} for (int i = 2 * t; i < 2 * t + 2; i++) w[i] += r;`);
    expect(summary(await findings("double w[8];", body))).toEqual(["warning false-sharing"]);
  });
});
