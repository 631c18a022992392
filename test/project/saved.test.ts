import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderOf } from "../cli/fixtures";
import { reportIn, run } from "./support";

/** Each is written from its outer and its inner index. A row of 300 lines outgrows the 128 of the cache. */
const SOURCES = {
  "a.c": (outer, inner) => `double a[300][300]; /* NOTE */
void clear(void) {
\t/* NOTE */ for (int ${outer} = 0; ${outer} < 300; ${outer}++)
\t\tfor (int ${inner} = 0; ${inner} < 300; ${inner}++)
\t\t\ta[j][i] = 0;
}
`,
  "a.F90": (outer, inner) => `SUBROUTINE CLEAR(A) ! NOTE
\tREAL(8) :: A(300, 300)
\tDO ${outer} = 1, 300
\t\tDO ${inner} = 1, 300
\t\t\tA(i, j) = 0
\t\tEND DO
\tEND DO
END
`,
  "A.FOR": (outer, inner) =>
    [
      "C     NOTE\n\tSUBROUTINE CLEAR(A)\n\tREAL*8 A(300,\n\t1 300)\n",
      ...[
        `      DO 10 ${outer} = 1, 300`,
        `      DO 10 ${inner} = 1, 300`,
        "   10 A(i, j) = 0",
        "      END",
      ].map((line, at) => `${line.padEnd(72)}CLR000${at}0\n`),
    ].join(""),
};

const FORMS = {
  "CRLF and a byte order mark": (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  "carriage returns alone": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "UTF-16": (text) => Buffer.from(`\uFEFF${text.replaceAll("NOTE", "𝜋")}`, "utf16le"),
  "Latin-1": (text) => Buffer.from(text.replaceAll("NOTE", "größe"), "latin1"),
  "characters outside the BMP": (text) => Buffer.from(text.replaceAll("NOTE", "𝜋 🚀")),
};

describe.each(Object.entries(SOURCES))("%s", (name, source) => {
  test.each(Object.entries(FORMS))("with %s gives the same figures, and its loops are swapped", (_, save) => {
    const path = `my files/${name}`;
    const folder = folderOf({ [path]: save(source("i", "j")) });
    const options = [path, "--cache", "L1=8K:8:64"];
    expect(reportIn(folder, ...options).files[0].nests[0].levels.L1.misses).toBe(90_000);
    expect(run(folder, "fix", "--write", ...options).status).toBe(0);
    expect(readFileSync(join(folder, path), "latin1")).toBe(save(source("j", "i")).toString("latin1"));
  });
});
