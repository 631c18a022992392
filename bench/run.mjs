// Runs the parts named on the command line, or all. A part is a file in parts/ whose default export yields rows.
import { readdirSync } from "node:fs";
import { availableParallelism, cpus, loadavg } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";

const PARTS = readdirSync(join(import.meta.dirname, "parts")).map((file) => basename(file, ".mjs"));

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { polybench: { type: "string" } },
  });
  const unknown = positionals.find((name) => !PARTS.includes(name));
  if (unknown) throw new Error(`there is no part "${unknown}"; the parts are ${PARTS.join(", ")}`);

  const load = loadavg()[0].toFixed(1);
  console.log(
    `${cpus()[0]?.model}, ${availableParallelism()} cores, load ${load}, Node ${process.version}\n`,
  );
  console.log("| Part | What | Figure | Goal | Met |\n|---|---|---|---|---|");
  for (const name of positionals.length > 0 ? positionals : PARTS) {
    const { default: part } = await import(`./parts/${name}.mjs`);
    for await (const { what, figure, goal = "", met } of part(values)) {
      console.log(
        `| ${name} | ${what} | ${figure} | ${goal} | ${met === undefined ? "" : met ? "yes" : "NO"} |`,
      );
      if (met === false) process.exitCode = 1;
    }
  }
}

await main().catch((error) => {
  console.error(`bench: ${error.message}`);
  process.exit(2);
});
