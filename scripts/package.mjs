// Packs the built extension into stridewise.vsix, or into the file named by the argument.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createVSIX } from "@vscode/vsce";

/** Of the manifest's `files`, those that only the command and the library need. */
const NOT_FOR_THE_EXTENSION = /^dist\/(cli|commands|html|import|library)\b/;
const NPM_FIELDS = ["bin", "exports", "types", "scripts", "devDependencies"];

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
for (const field of NPM_FIELDS) delete manifest[field];
manifest.files = manifest.files.filter((path) => !NOT_FOR_THE_EXTENSION.test(path));

// vsce takes no list of its own beside `files`, so it packs a copy with a shorter manifest.
const copy = mkdtempSync(join(tmpdir(), "stridewise-"));
try {
  for (const path of [...manifest.files, "README.md"]) cpSync(path, join(copy, path), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest, undefined, 2));
  await createVSIX({
    cwd: copy,
    packagePath: resolve(process.argv[2] ?? "stridewise.vsix"),
    // Everything is bundled.
    dependencies: false,
    // With no public repository there is nothing to point the README's links at.
    allowMissingRepository: true,
    rewriteRelativeLinks: false,
  });
} finally {
  rmSync(copy, { recursive: true });
}
