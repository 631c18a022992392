import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyze, Projects } from "../../server/src/analysis";
import { COLUMNS, folderOf, SIZED_BY_MACRO } from "../cli/fixtures";
import { startSession } from "../lsp/session";
import { firstNest, found } from "./support";

const USES_HEADER = `#include "n.h"\n${SIZED_BY_MACRO}`;
const sizes = (n) => `module sizes\n  integer, parameter :: n = ${n}\nend module\n`;
const USES_MODULE = `subroutine fill(a)
  use sizes
  real :: a(n)
  do i = 1, n
    a(i) = 1
  end do
end
`;

describe("headers", () => {
  test("come from the nearest folder of the repository, and may include others", () => {
    const files = {
      ".git/HEAD": "",
      "a/b/c/a.c": USES_HEADER,
      "a/my include/n.h": '#include "deep/m.h"\n#define N (2 * M)\n',
      "far/away/deep/m.h": "#define M 21\n",
      "other/n.h": "#define N 7\n",
    };
    expect(firstNest(files, "a/b/c/a.c")).toMatchObject(found(42));
    expect(firstNest(files, "a/b/c/a.c", "-Iother")).toMatchObject(found(7));
  });

  test("of a loose file come from sibling folders, and from no further", () => {
    const header = "#define N 42\n";
    expect(firstNest({ "p/src/a.c": USES_HEADER, "p/inc/n.h": header }, "p/src")).toMatchObject(found(42));
    expect(firstNest({ "p/src/a.c": USES_HEADER, "q/n.h": header }, "p/src").accesses).not.toBe(42);
  });

  test("may be named in angle brackets, and a system header is never looked for", () => {
    const files = {
      "src/a.c": `#include <sizes/n.h>\n#include <math.h>\n${SIZED_BY_MACRO}`,
      "include/sizes/n.h": "#define N 42\n",
      "include/math.h": "#undef N\n#define N 7\n",
    };
    expect(firstNest(files, "src")).toMatchObject(found(42));
  });

  test("are found for Fortran's INCLUDE", () => {
    const files = {
      "src/a.f90": USES_MODULE.replace("use sizes", "include 'n.inc'"),
      "common/n.inc": "parameter (n = 42)\n",
    };
    expect(firstNest(files, "src")).toMatchObject(found(42));
  });
});

test("a module comes from the nearest file that defines it, whatever that is called", () => {
  const files = {
    "stridewise.json": "{}",
    "x/src/a.f90": USES_MODULE,
    "x/lib/consts.F90": sizes(42).toUpperCase(),
    "y/sizes.f90": sizes(7),
  };
  expect(firstNest(files, "x/src")).toMatchObject(found(42));
  expect(firstNest({ ...files, "stridewise.json": '{"exclude": ["lib"]}' }, "x/src")).toMatchObject(found(7));
});

test("a file that needs nothing of its workspace does not search it", async () => {
  const path = join(folderOf({ "n.h": "" }), "a.c");
  const options = new Projects(expect.unreachable).optionsFor(path, {});
  async function searches(text) {
    let searched = false;
    await analyze({ path, text }, options, { onSearch: () => (searched = true) });
    return searched;
  }
  expect(await searches(`#include <math.h>\n#include "n.h"\n${COLUMNS}`)).toBe(false);
  expect(await searches(`#include "missing.h"\n${COLUMNS}`)).toBe(true);
});

test("the editor follows a module as it is made, saved and edited", async () => {
  const session = await startSession({ files: { "lib/other.f90": "" } });
  async function hover() {
    await session.diagnostics("a.f90");
    return session.hover("a.f90", 4, 4);
  }
  await session.open("a.f90", USES_MODULE);
  await hover();
  for (const [type, n] of [
    [1, 11],
    [2, 22],
  ]) {
    writeFileSync(join(session.folder, "lib/m.f90"), sizes(n));
    await session.notify("workspace/didChangeWatchedFiles", {
      changes: [{ uri: session.uriOf("lib/m.f90"), type }],
    });
    expect(await hover()).toContain(`${n} accesses`);
  }
  await session.open("lib/m.f90", sizes(33));
  expect(await hover()).toContain("33 accesses");
});
