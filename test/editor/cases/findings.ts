import assert from "node:assert/strict";
import { workspace } from "vscode";
import { actionsAt, hoverShows, open, save, until, warningsOf } from "./support";

const isAssumed = ({ message }) => message.includes("Assuming");

const COLUMN_SUMS = `void sums(int n, const double *restrict a, double *restrict s)
{
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            s[j] += a[i * n + j];
}
`;

async function warnsAndFixes(name, reference, strideBefore) {
  const document = await open(name);
  const warning = await until(`a warning in ${name}`, () => warningsOf(document)[0]);
  assert.equal(warning.code.value, "low-line-utilization");
  await hoverShows(document, reference, `** ${strideBefore} B for each step`);

  const actions = await actionsAt(document, warning.range);
  const fix = actions.find((action) => action.isPreferred);
  assert.ok(fix, `no preferred fix in ${name}`);
  assert.ok(await workspace.applyEdit(fix.edit));
  await hoverShows(document, reference, "** 8 B for each step");
  await until(`the warning in ${name} to clear`, () => warningsOf(document).length === 0);
}

export const findings = {
  // First, since Fortran opens as plain text and must start the server by itself.
  "free-form Fortran": () => warnsAndFixes("heat.f90", "next(i, j)", "7,216"),
  C: () => warnsAndFixes("column_means.c", "reading[t][s]", "8,000"),
  async "fixed-form Fortran, and a change of settings"() {
    const document = await open("fields.f");
    await until("a set conflict", () =>
      warningsOf(document).some(({ code }) => code.value === "set-conflict"),
    );
    // Sixteen ways hold all ten fields.
    await workspace.getConfiguration("stridewise").update("cache", "L1=64K:16:64");
    await hoverShows(document, "RHO(I)", "L1=64K:16:64");
    await until("the conflict to clear", () => warningsOf(document).length === 0);
    await workspace.getConfiguration("stridewise").update("cache", undefined);
  },
  async "an assumed size, and the annotation that settles it"() {
    await save("sums.c", `#include "sums.h"\n${COLUMN_SUMS}`);
    await save("sums.h", "");
    const document = await open("sums.c");
    const warning = await until("an assumption", () => warningsOf(document).find(isAssumed));
    const actions = await actionsAt(document, warning.range);
    assert.ok(await workspace.applyEdit(actions.find(({ title }) => title.includes("annotation")).edit));
    assert.match(document.getText(), /\/\/ stridewise: n=\d+/);
    await until("a warning that assumes nothing", () =>
      warningsOf(document).some((each) => !isAssumed(each)),
    );
  },
  async "a header and stridewise.json that change on disk"() {
    const document = await open("sums.c");
    await hoverShows(document, "a[i * n + j]", "8 of every 64 bytes");
    await save("sums.h", "#define double float\n");
    await hoverShows(document, "a[i * n + j]", "4 of every 64 bytes");
    await save("stridewise.json", '{ "rules": { "low-line-utilization": "off" }, "thread": 2 }');
    await until(
      "the rule to be off",
      () => !warningsOf(document).some(({ code }) => code.value === "low-line-utilization"),
    );
    const settings = await open("stridewise.json");
    await until("the schema's complaint", () =>
      warningsOf(settings).some(({ message }) => message.includes("thread is not allowed")),
    );
  },
};
