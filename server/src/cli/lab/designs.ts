import { allDesigns, type Design, designNamed } from "../../lab";
import { jsonText, tableText } from "../printing";
import { sentencesText } from "./comparison-text";
import { designsOf } from "./inputs";

const hardwareOf = ({ ships }: Design): string => (ships ? "real" : "hypothetical");

function listText(designs: readonly Design[]): string {
  const rows = designs.map((design) => [design.name, design.paper, hardwareOf(design), design.summary]);
  const table = tableText([["Design", "Paper", "Hardware", "What it does"], ...rows]);
  return `${table}\n\`stridewise designs NAME\` lists a design's parameters.\n`;
}

function parametersText(design: Design): string {
  const { name, paper, summary, level, baseline, parameters } = design;
  const rows = Object.entries(parameters).map(([key, each]) => [
    key,
    each.default,
    `${each.description} (${each.takes})`,
  ]);
  return [
    sentencesText([
      `${name} (${paper}; ${hardwareOf(design)}): ${summary}`,
      `Compared at ${level}, beside ${baseline.label}.`,
    ]),
    tableText([["Parameter", "Default", "Means"], ...rows]),
  ].join("\n");
}

function plainDesign({
  name,
  paper,
  summary,
  ships,
  level,
  multicore = false,
  baseline,
  parameters,
}: Design): object {
  return {
    name,
    paper,
    summary,
    hypothetical: !ships,
    level,
    multicore,
    baseline: baseline.label,
    parameters,
  };
}

export async function runDesigns(
  names: readonly string[],
  { format }: { readonly format: "text" | "json" },
): Promise<void> {
  const named = (await designsOf(names)).map((each) => (typeof each === "string" ? designNamed(each) : each));
  const designs = named.length > 0 ? named : allDesigns();
  if (format === "json") process.stdout.write(jsonText({ designs: designs.map(plainDesign) }));
  else process.stdout.write(named.length > 0 ? named.map(parametersText).join("\n") : listText(designs));
}
