import type { Designs } from "../../report/data";
import { change, count } from "../figures";
import { prose, table } from "../markdown";

const MEASURES = ["misses", "bytes", "stallCycles"] as const;

/** For a client without the panel. `subject` completes "Cache designs on". */
export function designsMarkdown(subject: string, { accesses, insights, assumptions, rows }: Designs): string {
  const heading = [
    "Design",
    "Level",
    ...["Misses", "Bytes moved", "Stall cycles"].flatMap((name) => [name, "change"]),
  ];
  const cells = rows.map((row) => [
    row.hypothetical ? `${row.name} (hypothetical)` : row.name,
    row.level,
    ...MEASURES.flatMap((each) => [count(row[each]), change(row[each], row.baseline[each])]),
  ]);
  const blocks = [
    `# Cache designs on ${prose(subject)}`,
    ...insights.map(prose),
    `${count(accesses)} accesses, from cold. Each change is against an ordinary cache of the same size, on the machine of the design's paper. Hypothetical designs are research hardware that is not on sale.`,
    ...assumptions.map(prose),
    table(
      [heading, ...cells],
      heading.map((_, column) => (column < 2 ? "left" : "right")),
    ),
  ];
  return `${blocks.join("\n\n")}\n`;
}

/** The same for a client that can show only a message. */
export function designsSentence(subject: string, { insights, rows }: Designs): string {
  const best = rows
    .filter(({ stallCycles, baseline }) => stallCycles < baseline.stallCycles)
    .sort((a, b) => a.stallCycles / a.baseline.stallCycles - b.stallCycles / b.baseline.stallCycles)
    .slice(0, 3)
    .map(
      ({ name, hypothetical, stallCycles, baseline }) =>
        `${name}${hypothetical ? " (hypothetical)" : ""} ${change(stallCycles, baseline.stallCycles)}`,
    );
  const verdict =
    best.length > 0
      ? `stall cycles change most with ${best.join(", ")}`
      : "no design stalls less than its baseline";
  return [`On ${subject}, ${verdict}.`, ...insights.slice(0, 1)].join(" ");
}
