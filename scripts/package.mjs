// Packs the built extension into stridewise.vsix, or into the file named by the argument.
import { createVSIX } from "@vscode/vsce";

await createVSIX({
  packagePath: process.argv[2] ?? "stridewise.vsix",
  // Everything is bundled.
  dependencies: false,
  // With no public repository there is nothing to point the README's links at.
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
