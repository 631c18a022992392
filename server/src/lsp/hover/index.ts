import { type Hover, MarkupKind, type Position } from "vscode-languageserver/node";
import type { ReferenceReport } from "../../analysis";
import type { Analysis } from "../analyses";
import { rangeOf } from "../documents";
import { counted, machineLabel } from "../figures";
import { describeDeclaration } from "./declaration";
import { describeGathering, type DrpTrials, gatheringFixOf } from "./gathering";
import { describeReference, type NestedReference } from "./reference";

/** One macro call can stand for any number of references. */
const MAX_REFERENCES = 4;

interface Span {
  readonly start: number;
  readonly end: number;
}

interface Answer {
  readonly text: string;
  readonly span: Span;
}

const covers = ({ start, end }: Span, offset: number): boolean => start <= offset && offset < end;

/** Plain loops, as a long file has thousands of references. */
function referencesWhere(
  { report }: Analysis,
  isWanted: (reference: ReferenceReport) => boolean,
): NestedReference[] {
  const found: NestedReference[] = [];
  for (const nest of report.nests) {
    if (nest.status !== "analyzed") continue;
    for (const reference of nest.references) if (isWanted(reference)) found.push({ nest, reference });
  }
  return found;
}

/** The innermost: `b[i]` rather than `a[b[i]]`. */
function onReference(offset: number, analysis: Analysis, trials: DrpTrials): Answer | undefined {
  const lengthOf = ({ reference }: NestedReference): number => reference.end - reference.start;
  const under = referencesWhere(analysis, (reference) => covers(reference, offset)).sort(
    (a, b) => lengthOf(a) - lengthOf(b),
  );
  if (under.length === 0) return undefined;
  const { report, machine } = analysis;
  const [first] = under;
  const innermost = under.filter((each) => lengthOf(each) === lengthOf(first));
  const sections = innermost.slice(0, MAX_REFERENCES).map((each) => describeReference(each, machine));
  const unshown = innermost.length - sections.length;
  if (unshown > 0) sections.push(`And ${counted(unshown, "more reference")} here.`);
  const fix = gatheringFixOf(first, report);
  const gathering =
    fix && describeGathering(first.nest, fix, report, trials.of(analysis, first.reference.start));
  return {
    text: sections.join("\n\n---\n\n") + (gathering ? `\n\n${gathering}` : ""),
    span: first.reference,
  };
}

function onDeclaration(offset: number, analysis: Analysis): Answer | undefined {
  const { document } = analysis;
  const spanIn = (reference: ReferenceReport): Span | undefined =>
    reference.declarations.find((span) => covers(span, offset));
  const uses = referencesWhere(analysis, (reference) => spanIn(reference) !== undefined);
  if (uses.length === 0) return undefined;
  const span = spanIn(uses[0].reference)!;
  return { text: describeDeclaration(document.getText(rangeOf(document, span)), uses), span };
}

export function hoverAt(analysis: Analysis, position: Position, trials: DrpTrials): Hover | undefined {
  const { document, machine } = analysis;
  const offset = document.offsetAt(position);
  const answer = onReference(offset, analysis, trials) ?? onDeclaration(offset, analysis);
  if (!answer) return undefined;
  const value = `${answer.text}  \nMachine: ${machineLabel(machine)}`;
  return { contents: { kind: MarkupKind.Markdown, value }, range: rangeOf(document, answer.span) };
}
