import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** The folders of server/src, each with the others that it may import. All may import `runtime`. */
const MAY_IMPORT = {
  runtime: [],
  program: [],
  frontend: ["program"],
  bind: ["program"],
  cache: [],
  trace: ["program", "bind", "cache"],
  predict: ["program", "bind", "cache", "trace"],
  transform: ["program"],
  designs: ["program", "bind", "cache", "trace", "transform"],
  advice: ["program", "bind", "cache", "trace", "predict", "transform", "designs"],
  project: ["program", "frontend", "cache", "trace", "transform", "advice"],
  analysis: ["program", "frontend", "bind", "cache", "trace", "predict", "transform", "advice", "project"],
  lab: ["program", "bind", "cache", "trace", "predict", "designs", "analysis"],
  report: ["program", "bind", "cache", "trace", "predict", "designs", "advice", "analysis", "lab"],
  lsp: ["analysis", "lab", "report"],
  cli: ["analysis", "lab", "report", "lsp"],
};

const importDirections = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = Object.keys(MAY_IMPORT).filter((other) => ![folder, "runtime", ...allowed].includes(other));
  const pattern = {
    regex: `^(\\.\\./)+(${barred.join("|")})(/|$)`,
    message: "Imports run one way, down the pipeline: see docs/architecture.md.",
  };
  return {
    files: [`server/src/${folder}/**`],
    rules: { "no-restricted-imports": ["error", { patterns: [pattern] }] },
  };
});

export default defineConfig(
  { ignores: ["dist", ".editor", ".vscode-test"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["client/src/**", "server/src/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  importDirections,
);
