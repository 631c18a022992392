import { isAbsolute, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { type Fix, type Locator, locatorFor, PAGED_RULES } from "../../analysis";
import type { Checked } from "../checked";
import { hashOf, identitiesOf, keyOf } from "./identity";

/** Stands for the folder that the command ran in. */
export const SOURCE_ROOT = "%SRCROOT%";
const LEVELS = { warning: "warning", hint: "note" } as const;

interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** Single braces would be placeholders. */
export const messageOf = (text: string): object => ({ text: text.replace(/[{}]/g, "$&$&") });

/** SARIF bars `..` from a URI, so a file outside the root has an absolute one. */
export function artifactAt(path: string): object {
  const inner = relative(".", path);
  const names = inner.split(sep);
  if (names[0] === ".." || isAbsolute(inner)) return { uri: pathToFileURL(resolve(path)).href };
  return { uri: names.map(encodeURIComponent).join("/"), uriBaseId: SOURCE_ROOT };
}

function regionOf({ start, end }: Stretch, locate: Locator): object {
  const [from, to] = [start, end].map((offset) => locate({ start: offset, end: offset }));
  return { startLine: from.line, startColumn: from.column, endLine: to.line, endColumn: to.column };
}

function locationOf(path: string, stretch: Stretch, locate: Locator): object {
  return { physicalLocation: { artifactLocation: artifactAt(path), region: regionOf(stretch, locate) } };
}

/** Edits that touch become one, so that no reader has to decide which of them comes first. */
function joined(edits: Fix["edits"]): Fix["edits"] {
  const result: Fix["edits"][number][] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const last = result.at(-1)?.end === edit.start ? result.pop() : undefined;
    result.push(last ? { start: last.start, end: edit.end, text: last.text + edit.text } : edit);
  }
  return result;
}

function fixOf(path: string, { title, transform, safe, edits }: Fix, locate: Locator): object {
  const replacements = joined(edits).map((edit) => ({
    deletedRegion: regionOf(edit, locate),
    insertedContent: { text: edit.text },
  }));
  return {
    description: messageOf(safe ? title : `Unsafe: ${title}`),
    artifactChanges: [{ artifactLocation: artifactAt(path), replacements }],
    properties: { transform, safe },
  };
}

export function resultsOf({ report, text }: Checked): object[] {
  const { path, diagnostics } = report;
  const locate = locatorFor(text);
  const keys = identitiesOf(report, text).map(keyOf);
  const repeats = new Map<string, number>();
  return diagnostics.map((finding, at) => {
    repeats.set(keys[at], (repeats.get(keys[at]) ?? 0) + 1);
    const routine = finding.function ? [{ name: finding.function, kind: "function" }] : undefined;
    return {
      ruleId: finding.rule,
      ruleIndex: PAGED_RULES.indexOf(finding.rule),
      level: LEVELS[finding.severity],
      message: messageOf(finding.message),
      locations: [{ ...locationOf(path, finding, locate), logicalLocations: routine }],
      relatedLocations: finding.related?.map((other, id) => ({
        id,
        ...locationOf(path, other, locate),
        message: messageOf(other.message),
      })),
      partialFingerprints: { "stridewise/v1": `${hashOf(keys[at], 16)}:${repeats.get(keys[at])}` },
      baselineState: finding.baselineState,
      fixes: finding.fixes.length > 0 ? finding.fixes.map((fix) => fixOf(path, fix, locate)) : undefined,
    };
  });
}

export function skippedNestsOf({ report: { path, nests }, text }: Checked): object[] {
  const locate = locatorFor(text);
  return nests
    .filter((nest) => nest.status === "skipped")
    .map((nest) => ({
      level: "note",
      message: messageOf(`A nest in \`${nest.function}\` is not analysed, because ${nest.reason}.`),
      locations: [locationOf(path, nest, locate)],
    }));
}
