// The document round the page's script. Users' text enters it only as JSON.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { assetPath } from "../runtime/assets";
import type { TreePage } from "./data";

/** The parser turns every line end into a line feed before the browser takes its own hash. */
const asset = (name: string): string => readFileSync(assetPath("dist", name), "utf8").replace(/\r\n?/g, "\n");

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

/** With data, a page that stands alone. Without, the panel's, which waits for messages. */
export function pageHtml(data?: TreePage): string {
  const [script, style] = [asset("page.js"), asset("page.css")];
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  const json = JSON.stringify(data ?? null).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Stridewise report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report draws itself with a script, which the browser has not run.</noscript>
<script type="application/json" id="data">${json}</script>
<script>${script}</script>
</body>
</html>
`;
}
