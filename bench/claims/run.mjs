// Writes docs/claims.md. With the names of files in papers/, it prints their sections instead.
import { readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { format, resolveConfig } from "prettier";

const PAGE = join(import.meta.dirname, "../../docs/claims.md");

const INTRODUCTION = `# The papers' claims, on our kernels

\`npm run claims\` writes this page. Each design runs on its paper's machine, beside its own baseline. The figures are counts
from whole simulations, the same on any computer. Stall cycles are a model cost, not a run time.

The papers ran whole programs, with instruction fetches, and we run the small loops in
[\`bench/claims/kernels\`](../bench/claims/kernels). So the figures show where a mechanism works, and neither confirm nor refute a paper.
`;

/** A paper's file exports its `title`, and `rows`, which yields `{ claim, measured, why }`. */
async function sectionOf(name) {
  const { title, rows } = await import(`./papers/${name}.mjs`);
  const lines = [`## ${title}`, "", "| The paper | Our kernels | Why |", "|---|---|---|"];
  for await (const { claim, measured, why } of rows()) lines.push(`| ${claim} | ${measured} | ${why} |`);
  return `${lines.join("\n")}\n`;
}

const asked = process.argv.slice(2);
const all = readdirSync(join(import.meta.dirname, "papers")).map((file) => basename(file, ".mjs"));
const sections = [];
for (const name of asked.length > 0 ? asked : all) sections.push(await sectionOf(name));

if (asked.length > 0) console.log(sections.join("\n"));
else {
  const options = { ...(await resolveConfig(PAGE)), filepath: PAGE };
  writeFileSync(PAGE, await format([INTRODUCTION, ...sections].join("\n"), options));
}
