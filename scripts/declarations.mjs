// Gathers the types that the library's exports use, and no others, into one file. It takes several seconds.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isStale } from "./stale.mjs";

const OUTPUT = "dist/library.d.ts";
const CONFIGURATION = "scripts/tsconfig.declarations.json";

const sources = readdirSync("server/src", { recursive: true }).map((name) => join("server/src", name));
if (isStale(OUTPUT, [...sources, CONFIGURATION, import.meta.filename])) {
  const { generateDtsBundle } = await import("dts-bundle-generator");
  const [declarations] = generateDtsBundle(
    [{ filePath: "server/src/library.ts", output: { noBanner: true } }],
    {
      preferredConfigPath: CONFIGURATION,
    },
  );
  writeFileSync(OUTPUT, declarations);
}
