import { readFileSync } from "node:fs";
import { RULE_NAMES } from "../advice/findings";
import { assetPath } from "../runtime/assets";
import type { Diagnostic } from "./result";

export type PagedRule = Diagnostic["rule"];

export const PAGED_RULES: readonly PagedRule[] = [...RULE_NAMES, "bad-annotation"];

export interface RulePage {
  readonly path: string;
  /** One sentence of plain text: the page's first paragraph. */
  readonly summary: string;
  readonly markdown: string;
}

export const rulePagePath = (rule: PagedRule): string => assetPath("docs", "rules", `${rule}.md`);

export function rulePage(rule: PagedRule): RulePage {
  const path = rulePagePath(rule);
  const markdown = readFileSync(path, "utf8").replaceAll("\r\n", "\n");
  return { path, summary: markdown.split("\n\n")[1].replaceAll("\n", " "), markdown };
}
