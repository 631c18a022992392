import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test, vi } from "vitest";
import { COLUMNS, ROWS } from "../cli/fixtures";
import { startSession } from "./session";

const exampleOf = (rule) => /```\w+\n([^]*?)```/.exec(readFileSync(`docs/rules/${rule}.md`, "utf8"))[1];

/** `on` hovers where a piece of the text starts. */
async function opened(text, name = "a.c", options = {}) {
  const session = await startSession({ options });
  await session.open(name, text);
  const diagnostics = await session.diagnostics(name);
  function on(piece) {
    expect(text).toContain(piece);
    const before = text.slice(0, text.indexOf(piece)).split("\n");
    return session.hover(name, before.length - 1, before.at(-1).length);
  }
  return { session, diagnostics, on };
}

const pictureIn = (hover) => /^\[([█▒·]+)\]/m.exec(hover)[1];

describe("the picture of a line", () => {
  test("has the bytes where the source puts them", async () => {
    const { on } = await opened(`struct { double m, x; float id; double rest[5]; } p[50000];
struct { char tag[3], flag, rest[60]; } q[50000];
struct { double m, v[3], rest[4]; } r[50000];
double s[300000], g[2000][1000];
void f(void) {
  for (int i = 0; i < 50000; i++) p[i].x = p[i].id;
  for (int i = 0; i < 50000; i++) q[i].flag = 0;
  for (int i = 0; i < 50000; i++) for (int k = 0; k < 3; k++) r[i].v[k] = 0;
  for (int i = 299999; i > 0; i -= 2) s[i] = 0;
  for (int i = 0; i < 2000; i++) g[i][13] = 0;
}`);
    // A character is two bytes, unless an edge is odd.
    expect(pictureIn(await on("p[i].id"))).toBe("····▒▒▒▒██".padEnd(32, "·"));
    expect(pictureIn(await on("q[i].flag"))).toBe("···█".padEnd(64, "·"));
    expect(pictureIn(await on("r[i].v"))).toBe("····████████████".padEnd(32, "·"));
    expect(pictureIn(await on("s[i]"))).toBe("····████".repeat(4));
    expect(pictureIn(await on("g[i][13]"))).toBe(`${"·".repeat(20)}████`.padEnd(32, "·"));
  });

  test("has one element where a conflict evicts the line at once", async () => {
    const text = `struct { double a[4096], b[4096], c[4096]; } s;
void f(void) { for (int i = 0; i < 4096; i++) s.a[i] = s.b[i] + s.c[i]; }`;
    const { on } = await opened(text, "a.c", { cache: "L1=32K:2:64" });
    expect(await on("s.b[i]")).toMatch(/\[(····)*████(····)*\] █ used, in one line/);
  });

  test("is full for a stream, and an average where data picks the bytes", async () => {
    expect(await (await opened(ROWS)).on("a[j][i]")).toContain(`[${"█".repeat(32)}] █ used, in every line`);
    const { on } = await opened(`double x[4000000]; int at[100000];
void f(void) { for (int i = 0; i < 100000; i++) x[at[i]] = 0; }`);
    expect(await on("x[at")).toMatch(/\[████·+\] █ used, on average/);
  });
});

test("the cause is in plain words, with the level that holds the data", async () => {
  const columns = await (await opened(COLUMNS)).on("a[i][j]");
  expect(columns).toContain(
    "more data than L1 holds passes before a line is used again; it comes back from L2.",
  );
  expect(columns).toContain("touches 7.63 MiB, which is more than L2 holds");
  const conflict = await (await opened(exampleOf("set-conflict"), "a.f90")).on("a(i, j)");
  expect(conflict).toContain("compete for the same few places in L1");
  expect(conflict).toContain("touches 804 KiB, which fits in L2");
  const paged = await opened(exampleOf("tlb-thrashing"), "a.c", { cache: "", machine: "generic" });
  expect(await paged.on("a[i][j]")).toMatch(/TLB +100% +256,256/);
});

test("page placement is told of only where reused data nearly fills a level", async () => {
  const sweeps = async (length, passes) => {
    const loops = `for (int t = 0; t < ${passes}; t++) for (int i = 0; i < ${length}; i++) a[i] += t;`;
    return (await opened(`double a[${length}];\nvoid f(void) { ${loops} }`)).on("a[i]");
  };
  // 240 pages in 16 bins of 16: a page is in an overfull bin if 16 or more of the other 239 are, which is 42.5% likely.
  expect(await sweeps(240 * 512, 5)).toMatch(
    /nearly fills L2.* 0% of its lines.* 43% if at random \(a model/,
  );
  expect(await sweeps(240 * 512, 1)).not.toContain("Pages");
  expect(await sweeps(60 * 512, 5)).not.toContain("Pages");
});

describe("a declaration sums its uses", () => {
  test("in C", async () => {
    const { on } = await opened(`double g[800], unused[8];
void f(double *p, double **rows) {
  double own[80];
  for (int i = 0; i < 80; i++) own[i] = g[i] + p[i] + p[i + 1] + rows[0][i];
}
void h(void) { for (int i = 0; i < 800; i++) g[i] = 0; }
void shadow(float *g) { for (int i = 0; i < 7; i++) g[i] = 0; }`);
    expect(await on("g[800]")).toMatch(
      /`g` has 2 references in 2 analysed nests: 880 accesses[^]*L1 +12.5% +110 /,
    );
    expect(await on("g[800]")).toContain("`g[i]` on line 6 (90.9%)");
    expect(await on("p, double")).toContain("2 references in 1 analysed nest: 160 accesses");
    expect(await on("rows)")).toContain("`rows` has");
    expect(await on("own[80]")).toContain(": 80 accesses");
    expect(await on("g) {")).toContain(": 7 accesses");
    expect(await on("unused")).toBeUndefined();
  });

  test("in Fortran, in each statement that declares it", async () => {
    const text = `module m
  real(8) :: g(100)
contains
  subroutine s(a, b, c)
    real(8) :: A(100), b(:), own(100)
    real(8) c, x
    dimension c(100)
    common /shared/ x(100)
    do i = 1, 100
      a(i) = a(i) + b(i) + c(i) + own(i) + g(i) + x(i)
    end do
  end subroutine
end module
subroutine t
  real(8) y
  common /shared/ y(100)
  y(1:50) = 0
end subroutine`;
    const { on } = await opened(text, "a.f90");
    for (const dummy of ["a, b", "A(100)"]) expect(await on(dummy)).toContain(": 200 accesses");
    for (const name of ["g(100)", "b(:)", "own(100)", "c, x", "c(100)"])
      expect(await on(name)).toContain(": 100 accesses");
    for (const member of ["x(100)", "y(100)"]) expect(await on(member)).toContain(": 150 accesses");
  });
});

test("a gathered read has three rows on one footing, the last simulated on demand and kept", async () => {
  const text = exampleOf("relocation-candidate").replace(
    "  for (int t",
    "  for (int i = 0; i < 2000; i++) a[i][900] = 1;\n$&",
  );
  const { session, on } = await opened(text);
  const rate = (hover, row) => Number(new RegExp(`${row}[^\\d\\n]*([\\d.]+)`).exec(hover)[1]);
  const first = await on("a[i][7]");
  expect(first).toContain("being simulated");
  // Of three accesses, the column's always misses, and one of `x` does in every eighth iteration.
  expect(rate(first, "As written")).toBe(375);
  // Only the copy and the first pass miss, as both vectors then fit: 2,500 or so of 1,199,400.
  expect(rate(first, "Gathered in software")).toBeLessThan(5);
  await vi.waitFor(async () => expect(await on("a[i][7]")).toContain("element requests"), 30_000);
  const last = await on("a[i][7]");
  expect(rate(last, "DRP hardware \\(hypothetical\\)")).toBeLessThan(100);
  // The unit works one pass ahead, so by the 51st it has gathered the 1,999 elements 52 times.
  const requests = Number(/makes (\d+) element/.exec(last)[1]);
  expect(Math.abs(requests - (52 * 1999) / 300)).toBeLessThan(1);
  expect(await on("x[i - 1]")).not.toContain("DRP");

  await session.edit("a.c", `${text}\n`);
  await session.diagnostics("a.c");
  expect(await on("a[i][7]")).toContain("being simulated");
});

test("a conflict links to the other references, and to its rule's page", async () => {
  const { session, diagnostics } = await opened(
    `struct { double a[4096], b[4096], c[4096]; } s;
void f(void) {
  for (int i = 0; i < 4096; i++)
    s.a[i] =
      s.b[i] +
      s.c[i];
}`,
    "a.c",
    { cache: "L1=32K:2:64" },
  );
  const { range, relatedInformation, codeDescription } = diagnostics.find(
    ({ code }) => code === "set-conflict",
  );
  const places = relatedInformation.map(({ location }) => location);
  expect([range, ...places.map((place) => place.range)].map(({ start }) => start.line).sort()).toEqual([
    3, 4, 5,
  ]);
  expect(places[0].uri).toBe(session.uriOf("a.c"));
  expect(codeDescription.href).toBe(pathToFileURL("docs/rules/set-conflict.md").href);
});
