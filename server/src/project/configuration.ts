import { dirname } from "node:path";
import { findNodeAtLocation, getNodeValue } from "jsonc-parser";
import { InputError } from "../runtime/errors";
import { parseJson, placeIn } from "./json-file";
import {
  asPatterns,
  asRuleLevels,
  MemberError,
  readSettings,
  type RuleLevels,
  type SettingReader,
  type Settings,
} from "./settings";

/** What a `stridewise.json` says. */
export interface Configuration extends Settings {
  readonly exclude?: readonly string[];
  readonly rules?: RuleLevels;
}

/** A part with a mistake is left out, and the others still apply. Each mistake starts with its place. */
export function parseConfiguration(
  path: string,
  text: string,
): { configuration: Configuration; mistakes: string[] } {
  const mistakes: string[] = [];
  function complain(offset: number, message: string): void {
    mistakes.push(`${placeIn(path, text, offset)}: ${message}`);
  }

  const tree = parseJson(text, complain);
  if (tree && tree.type !== "object") {
    complain(tree.offset, 'it must hold an object, as in { "machine": "generic" }');
  }
  if (!tree || mistakes.length > 0) return { configuration: {}, mistakes };

  const known: string[] = [];
  const read: SettingReader = (name, check) => {
    known.push(name);
    const node = findNodeAtLocation(tree, [name]);
    if (!node) return undefined;
    try {
      return check(getNodeValue(node));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const member = error instanceof MemberError ? findNodeAtLocation(node, [error.member]) : undefined;
      complain((member ?? node).offset, `${name}: ${error.message}`);
      return undefined;
    }
  };
  const configuration = {
    ...readSettings(read, dirname(path)),
    exclude: read("exclude", asPatterns),
    rules: read("rules", asRuleLevels),
  };

  const seen = new Set<string>();
  for (const { offset, children } of tree.children ?? []) {
    const name: string = children?.[0].value;
    if (seen.has(name)) complain(offset, `${JSON.stringify(name)} is set twice`);
    else if (name !== "$schema" && !known.includes(name))
      complain(offset, `unknown setting ${JSON.stringify(name)}: the settings are ${known.join(", ")}`);
    seen.add(name);
  }
  return { configuration, mistakes };
}
