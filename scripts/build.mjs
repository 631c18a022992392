// Copies the grammars, compiles the engine and bundles the entry points into dist/.
import { copyFileSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { writeLicenses } from "./licenses.mjs";

const GRAMMARS = [
  "node_modules/web-tree-sitter/web-tree-sitter.wasm",
  "node_modules/tree-sitter-wasm/out/c/tree-sitter-c.wasm",
  "node_modules/tree-sitter-wasm/out/fortran/tree-sitter-fortran.wasm",
];

const ENTRY_POINTS = {
  cli: "server/src/cli/main.ts",
  server: "server/src/lsp/main.ts",
  worker: "server/src/analysis/worker.ts",
  extension: "client/src/extension.ts",
};

function isStale(output, inputs) {
  return !existsSync(output) || inputs.some((input) => statSync(input).mtimeMs > statSync(output).mtimeMs);
}

function copyGrammars() {
  mkdirSync("grammars", { recursive: true });
  for (const source of GRAMMARS) {
    const copy = join("grammars", basename(source));
    if (isStale(copy, [source])) copyFileSync(source, copy);
  }
}

async function compileEngine() {
  const sources = readdirSync("server/engine").map((name) => join("server/engine", name));
  if (!isStale("dist/engine.wasm", [...sources, import.meta.filename])) return;
  const { main } = await import("assemblyscript/asc");
  const flags = "-O3 --noAssert --runtime stub --enable simd --outFile dist/engine.wasm".split(" ");
  const { error, stderr } = await main(["server/engine/index.ts", ...flags]);
  if (error) throw new Error(`the engine does not compile:\n${stderr}`);
}

copyGrammars();
await compileEngine();
const { metafile } = await build({
  entryPoints: ENTRY_POINTS,
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  // Its ES module build looks for its own URL, which a CommonJS bundle does not have.
  alias: { "web-tree-sitter": "./node_modules/web-tree-sitter/web-tree-sitter.cjs" },
  logLevel: "warning",
  metafile: true,
});
writeLicenses(Object.keys(metafile.inputs), "dist/licenses.txt");
