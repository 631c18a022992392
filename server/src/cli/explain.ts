import type { Command } from "commander";
import { PAGED_RULES, rulePage } from "../analysis";
import { InputError } from "../runtime/errors";
import { tableText } from "./printing";

function listText(): string {
  const rows = PAGED_RULES.map((rule) => [rule, rulePage(rule).summary]);
  return `${tableText([["Rule", "Means"], ...rows])}\n\`stridewise explain RULE\` prints the page of one.\n`;
}

function pageText(name: string): string {
  const rule = PAGED_RULES.find((each) => each === name);
  if (!rule) throw new InputError(`there is no rule "${name}"; the rules are ${PAGED_RULES.join(", ")}`);
  return rulePage(rule).markdown;
}

export function addExplainCommand(program: Command): void {
  program
    .command("explain")
    .description("explain a rule, or list the rules")
    .argument("[rule]", "as in a finding, such as set-conflict")
    .action((name?: string) => void process.stdout.write(name === undefined ? listText() : pageText(name)));
}
