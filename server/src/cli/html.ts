import type { AnalyzedFile, treeHtml } from "../report/tree";
import { assetPath } from "../runtime/assets";

export type { AnalyzedFile };

/** A bundle of its own, so that the other formats do not pay for loading it. */
export function reportHtml(files: readonly AnalyzedFile[]): Promise<string> {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const bundle: { treeHtml: typeof treeHtml } = require(assetPath("dist", "html.js"));
  return bundle.treeHtml(files);
}
