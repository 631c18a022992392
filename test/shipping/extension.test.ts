import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { openPromise } from "yauzl";
import { folderOf } from "../cli/fixtures";

async function extensionIn(vsix) {
  const zip = await openPromise(vsix);
  const files = new Map();
  for await (const entry of zip.eachEntry()) {
    files.set(
      posix.relative("extension", entry.fileName),
      await buffer(await zip.openReadStreamPromise(entry)),
    );
  }
  return files;
}

test("the .vsix is small, and holds all that the extension needs, its licences, and no more", async () => {
  const vsix = join(folderOf({}), "stridewise.vsix");
  execFileSync(process.execPath, ["scripts/package.mjs", vsix]);
  expect(statSync(vsix).size).toBeLessThan(5e6);

  const files = await extensionIn(vsix);
  const names = [...files.keys()];
  const bundles = [
    "demands.js",
    "engine.wasm",
    "extension.js",
    "licenses.txt",
    "page.css",
    "page.js",
    "server.js",
    "worker.js",
  ];
  expect(names.filter((name) => name.startsWith("dist/")).sort()).toEqual(
    bundles.map((name) => `dist/${name}`),
  );
  expect(names.filter((name) => /node_modules|\.(ts|map)$/.test(name))).toEqual([]);

  const { icon, main, contributes } = JSON.parse(files.get("package.json"));
  const named = JSON.stringify(contributes).match(/(?<=")[\w./-]+\/[\w.-]+\.(json|md|png|svg)(?=")/g);
  const folders = ["docs/rules", "examples", "grammars"];
  const assets = folders.flatMap((folder) => readdirSync(folder).map((name) => `${folder}/${name}`));
  expect(names).toEqual(
    expect.arrayContaining([main, ...named.map(posix.normalize), ...assets, "readme.md"]),
  );
  const picture = files.get(icon);
  expect([picture.toString("latin1", 1, 4), picture.readUInt32BE(16), picture.readUInt32BE(20)]).toEqual([
    "PNG",
    256,
    256,
  ]);

  expect(String(files.get("LICENSE.txt"))).toBe(readFileSync("LICENSE", "utf8"));
  for (const grammar of readdirSync("grammars"))
    expect(String(files.get("THIRD-PARTY-NOTICES.md"))).toContain(grammar);
  for (const name of ["@observablehq/plot", "d3-scale", "ignore", "web-tree-sitter", "assemblyscript"]) {
    const file = readdirSync(join("node_modules", name)).find((each) => /^licen[cs]e/i.test(each));
    const licence = readFileSync(join("node_modules", name, file), "utf8").trim();
    expect(String(files.get("dist/licenses.txt"))).toContain(licence);
  }
});
