import { type Hover, MarkupKind, type Position } from "vscode-languageserver/node";
import type { AnalyzedNestReport, LevelReport, ReferenceReport } from "../analysis";
import type { Analysis } from "./analyses";
import { rangeOf } from "./documents";
import { count, counted, machineLabel, methodLabel, percent, shortMissCount } from "./figures";
import { code, prose, table } from "./markdown";

/** One macro call can stand for any number of references. */
const MAX_REFERENCES = 4;

const ACCESSES = { read: "read", write: "written", update: "read and written" };
const CAUSES = ["compulsory", "capacity", "conflict", "coherence"] as const;

function causes(level: LevelReport): string {
  return CAUSES.map((cause) => ({ cause, misses: level[cause] ?? 0 }))
    .filter(({ misses }) => misses > 0)
    .sort((a, b) => b.misses - a.misses)
    .map(({ cause, misses }) => `${percent(misses, level.misses)} ${cause}`)
    .join(", ");
}

function levelTable({ levels, accesses }: ReferenceReport): string {
  const rows = Object.entries(levels).map(([name, level]) => [
    name,
    percent(level.misses, accesses),
    shortMissCount(level),
    causes(level),
  ]);
  return table([["Level", "Miss rate", "Misses", "Causes"], ...rows], ["left", "right", "right", "left"]);
}

function facts({ stride, lineUse, evictedBy }: ReferenceReport): string[] {
  const lines: string[] = [];
  if (lineUse) {
    const { usedBytes, lineBytes } = lineUse;
    const used = `${Number(usedBytes.toFixed(1))} of every ${lineBytes} bytes fetched`;
    lines.push(`**Line use:** ${used} (${percent(usedBytes, lineBytes)})`);
  }
  lines.push(
    `**Stride:** ${stride ? `${count(stride.bytes)} B for each step of ${code(stride.loop)}` : "not constant"}`,
  );
  if (evictedBy.length > 0) {
    const evictors = evictedBy.map(
      ({ text, line, share }) => `${code(text)} on line ${line} (${percent(share, 1)})`,
    );
    lines.push(`**Evicted by:** ${evictors.join(", ")}`);
  }
  return lines;
}

function describe(reference: ReferenceReport, nest: AnalyzedNestReport): string {
  const accesses = counted(reference.accesses, "access", "accesses");
  const notes = [
    ...facts(reference),
    ...nest.assumptions.map((assumption) => `**Assumption:** ${prose(assumption)}`),
    ...reference.obstacles.map((obstacle) => `**Obstacle:** ${prose(obstacle)}`),
  ];
  return [
    `${code(reference.text)} is ${ACCESSES[reference.access]}: ${accesses} (${methodLabel(nest)})`,
    levelTable(reference),
    notes.join("  \n"),
  ].join("\n\n");
}

/** Describes the innermost reference at `position`: `b[i]` rather than `a[b[i]]`. */
export function hoverAt({ document, report, machine }: Analysis, position: Position): Hover | undefined {
  const offset = document.offsetAt(position);
  const under = report.nests
    .filter((nest) => nest.status === "analyzed")
    .flatMap((nest) =>
      nest.references
        .filter(({ start, end }) => start <= offset && offset < end)
        .map((reference) => ({ nest, reference, length: reference.end - reference.start })),
    )
    .sort((a, b) => a.length - b.length);
  if (under.length === 0) return undefined;

  const innermost = under.filter(({ length }) => length === under[0].length);
  const sections = innermost.slice(0, MAX_REFERENCES).map(({ reference, nest }) => describe(reference, nest));
  const unshown = innermost.length - sections.length;
  if (unshown > 0) sections.push(`And ${counted(unshown, "more reference")} here.`);
  const value = `${sections.join("\n\n---\n\n")}\n\nMachine: ${machineLabel(machine)}`;
  return { contents: { kind: MarkupKind.Markdown, value }, range: rangeOf(document, under[0].reference) };
}
