import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const CLI = resolve("dist/cli.js");
export const CACHE = "L1=32K:8:64,L2=1M:16:64";

/**
 * A column of 1,000 lines outgrows a 512-line L1, so all 1,000,000 writes miss there. It fits L2, which
 * fetches each of the 125,000 lines once.
 */
export const COLUMNS = `double a[1000][1000];
void clear(void) {
  for (int j = 0; j < 1000; j++)
    for (int i = 0; i < 1000; i++)
      a[i][j] = 0;
}
`;

export const ROWS = COLUMNS.replace("a[i][j]", "a[j][i]");

/** Makes `N` accesses. */
export const SIZED_BY_MACRO = `double a[N];
void fill(void) {
  for (int i = 0; i < N; i++) a[i] = 1;
}
`;

/** Makes `n` accesses. */
export const SIZED_BY_ARGUMENT = `void fill(int n, double *a) {
  for (int i = 0; i < n; i++) a[i] = 1;
}
`;

export const LIST_WALK = `struct node { struct node *next; double value; };
void walk(struct node *p) {
  for (; p; p = p->next)
    p->value = 0;
}
`;

/** A folder of these files, removed when the test ends. */
export function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), "stridewise-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
