import { RULE_NAMES } from "../advice/findings";
import type { Finding } from "../advice/rule";
import { list } from "../advice/wording";
import type { Assumed } from "../bind/kernel";
import { annotationFor } from "../frontend/annotations/insertion";
import type { Annotation } from "../program/annotations";
import type { Program, Routine } from "../program/program";
import { contains } from "../program/span";
import type { Locator } from "./locator";
import type { Diagnostic } from "./result";

const MOST_NAMED = 4;

export function isSilenced({ rule, nest, uses }: Finding, { annotations = [] }: Program): boolean {
  return annotations.some(
    (each) =>
      each.kind === "ignore" &&
      (each.rule === "all" || each.rule === rule.name) &&
      [uses[0].reference.span, nest.nest.source.span].some((span) => contains(each.scope, span)),
  );
}

function mistakeIn(annotation: Annotation): string | undefined {
  if (annotation.kind === "mistake") return annotation.message;
  if (annotation.kind !== "ignore" || ["all", ...RULE_NAMES].includes(annotation.rule)) return undefined;
  const rules = RULE_NAMES.map((rule) => `\`${rule}\``).join(", ");
  return `There is no rule \`${annotation.rule.replaceAll("`", "'")}\`. Use ${rules} or \`all\`.`;
}

export function badAnnotations({ annotations = [], routines }: Program, locate: Locator): Diagnostic[] {
  return annotations.flatMap((annotation): Diagnostic[] => {
    const message = mistakeIn(annotation);
    if (message === undefined) return [];
    const name = routines.findLast(({ span }) => contains(span, annotation.span))?.name ?? "";
    const place = { function: name, ...locate(annotation.span) };
    return [{ rule: "bad-annotation", severity: "warning", ...place, message, fixes: [] }];
  });
}

/** Starts and increments of 0 or 1 go unsaid, and so does an index array that the finding's references do not use. */
function assumedBy({ nest, uses }: Finding): Assumed[] {
  const isModelled = uses.some(({ site }) => site.node.assumedStride);
  return (nest.nest.assumed ?? []).filter(({ value }) =>
    typeof value === "number" ? value > 1 : value !== "random" || isModelled,
  );
}

/** The sentence on what a finding takes for granted, and the annotation that would settle it. */
export function caveatOf(
  finding: Finding,
  routine: Routine,
  program: Program,
): { sentence: string; annotation: Diagnostic["annotation"] } | undefined {
  const assumed = assumedBy(finding);
  if (assumed.length === 0) return undefined;
  const settings = assumed.map(({ name, value }) => `${name}=${value}`);
  const found = annotationFor(program, routine, finding.nest.nest.source.span, settings);
  const claims = assumed.map(({ name, value }) => `\`${name}\` = ${value}`);
  return {
    sentence: `Assuming ${list(claims, MOST_NAMED)}.`,
    annotation: found && { title: `Insert the annotation "${found.entries}"`, edit: found.edit },
  };
}
