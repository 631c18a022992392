// Stand-ins for the C/C++, clangd and Modern Fortran extensions: their languages, and providers for them.
import { folderOf } from "../cli/fixtures";

const NEIGHBOURS = {
  cpptools: { serves: ["c", "cpp"], languages: [{ id: "cpp", extensions: [".ccm"] }] },
  clangd: { serves: ["c", "cpp"], languages: [{ id: "cuda-cpp", extensions: [".cu"] }] },
  fortran: {
    serves: ["FortranFreeForm", "FortranFixedForm"],
    languages: [
      { id: "FortranFreeForm", aliases: ["Free Fortran"], extensions: [".f90", ".F90"] },
      { id: "FortranFixedForm", aliases: ["Fixed Fortran"], extensions: [".f", ".F"] },
    ],
  },
};

const manifestOf = (name, { serves, languages }) => ({
  name,
  publisher: "stub",
  version: "1.0.0",
  engines: { vscode: "^1.100.0" },
  main: "main.js",
  activationEvents: serves.map((id) => `onLanguage:${id}`),
  contributes: { languages },
});

const codeOf = (name, { serves }) => `
const { CodeAction, CodeActionKind, Hover, languages } = require("vscode");
exports.activate = () => {
  const serves = ${JSON.stringify(serves)};
  languages.registerHoverProvider(serves, { provideHover: () => new Hover("Hover of ${name}") });
  const action = new CodeAction("Action of ${name}", CodeActionKind.QuickFix);
  languages.registerCodeActionsProvider(serves, { provideCodeActions: () => [action] });
};`;

/** Gives the folder that holds them. */
export function makeNeighbours() {
  const files = Object.entries(NEIGHBOURS).flatMap(([name, neighbour]) => [
    [`${name}/package.json`, JSON.stringify(manifestOf(name, neighbour))],
    [`${name}/main.js`, codeOf(name, neighbour)],
  ]);
  return folderOf(Object.fromEntries(files));
}
