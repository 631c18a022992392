// Copies the grammars, compiles the engine and bundles the entry points into dist/.
import { execFileSync } from "node:child_process";
import { appendFileSync, copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { COMPILED_IN, licensesOf } from "./licenses.mjs";
import { isStale } from "./stale.mjs";

const GRAMMARS = [
  "node_modules/web-tree-sitter/web-tree-sitter.wasm",
  "node_modules/tree-sitter-wasm/out/c/tree-sitter-c.wasm",
  "node_modules/tree-sitter-wasm/out/fortran/tree-sitter-fortran.wasm",
];

const ENTRY_POINTS = {
  cli: "server/src/cli/launch.ts",
  commands: "server/src/cli/main.ts",
  "build/warm-up": "server/src/cli/warm-up.ts",
  library: "server/src/library.ts",
  server: "server/src/lsp/main.ts",
  worker: "server/src/analysis/worker.ts",
  demands: "server/src/lsp/demands/worker.ts",
  html: "server/src/report/tree.ts",
  extension: "client/src/extension.ts",
};

/** Commander loads `child_process` for external subcommands. There are none, and loading it takes 10 ms. */
const lazyChildProcess = {
  name: "lazy-child-process",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "child_process", namespace: "lazy" } : undefined,
    );
    onLoad({ filter: /./, namespace: "lazy" }, () => ({
      contents: 'module.exports = new Proxy({}, { get: (_, name) => require("child_process")[name] });',
    }));
  },
};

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

/** The command works without its code cache, only slower, so a failure here does not fail the build. */
function fillCodeCache() {
  const command = ["dist/build/warm-up.js", "check", "scripts/warm-up.c", "--machine", "generic"];
  try {
    execFileSync(process.execPath, command, { stdio: ["ignore", "ignore", "inherit"], timeout: 60_000 });
  } catch (error) {
    console.warn(`The command's code cache may be missing: ${error.message}`);
  }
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
  alias: {
    // Its UMD build loads its parts in a way that a bundler cannot follow.
    "jsonc-parser": "./node_modules/jsonc-parser/lib/esm/main.js",
    // Its ES module build looks for its own URL, which a CommonJS bundle does not have.
    "web-tree-sitter": "./node_modules/web-tree-sitter/web-tree-sitter.cjs",
  },
  // A script compiled from a code cache has no loader for `import()`.
  supported: { "dynamic-import": false },
  minify: !process.env.STRIDEWISE_DEBUG,
  plugins: [lazyChildProcess],
  logLevel: "warning",
  metafile: true,
});
// The report's script and style sheet, which every page holds inline.
const page = await build({
  entryPoints: ["main.ts", "page.css"].map((name) => ({ in: `server/src/report/page/${name}`, out: "page" })),
  outdir: "dist",
  bundle: true,
  target: "es2023",
  minify: true,
  logLevel: "warning",
  metafile: true,
});
writeFileSync("dist/import.cjs", "module.exports = (url) => import(url);\n");
const [nodeFiles, pageFiles] = [metafile, page.metafile].map(({ inputs }) => Object.keys(inputs));
writeFileSync("dist/licenses.txt", licensesOf([...nodeFiles, ...pageFiles, ...COMPILED_IN]));
// A report is passed round alone, so it carries the notices of the libraries in it.
appendFileSync("dist/page.js", `/*!\n${licensesOf(pageFiles).replaceAll("*/", "* /")}*/\n`);
fillCodeCache();
