import type { Comparison, DesignResult } from "../../lab";
import { change, count, counted, quantity } from "../../lsp/figures";
import { tableText } from "../printing";
import { colors, printable } from "../terminal";

const MEASURES = ["misses", "bytes", "stallCycles"] as const;

export const sentencesText = (sentences: readonly string[]): string =>
  sentences.map((sentence) => `${printable(sentence)}\n`).join("");

function summaryText(designs: readonly DesignResult[]): string {
  const heading = [
    "Design",
    "Level",
    ...["Misses", "Bytes moved", "Stall cycles"].flatMap((name) => [name, "baseline", ""]),
  ];
  const rows = designs.map(({ name, hypothetical, level, baseline, ...own }) => [
    hypothetical ? `${name}*` : name,
    level,
    ...MEASURES.flatMap((each) => [
      count(own[each]),
      count(baseline[each]),
      change(own[each], baseline[each]),
    ]),
  ]);
  const footnote = designs.some((design) => design.hypothetical)
    ? "* Hypothetical: research hardware.\n"
    : "";
  return tableText([heading, ...rows], [...heading.keys()].slice(2)) + footnote;
}

const counterNames = ({ counters, baseline }: DesignResult): string[] =>
  Object.keys({ ...counters, ...baseline.counters });

function countersText(design: DesignResult): string {
  const shown = (value: number | undefined): string => (value === undefined ? "" : quantity(value));
  const rows = counterNames(design).map((name) => [
    name,
    shown(design.counters[name]),
    shown(design.baseline.counters[name]),
  ]);
  return tableText([["Counter", design.name, "baseline"], ...rows], [1, 2]);
}

function referencesText({ name, references = [], baseline }: DesignResult): string {
  const rows = references.flatMap(({ text, line, counters: { misses } }, at) => {
    const before = baseline.references?.[at].counters.misses;
    return misses || before
      ? [[text, String(line), count(misses ?? 0), before === undefined ? "" : count(before)]]
      : [];
  });
  return rows.length > 0 ? tableText([["Misses of", "Line", name, "baseline"], ...rows], [1, 2, 3]) : "";
}

/** A design's machine, notes and counters. */
export function detailText(design: DesignResult): string {
  const { name, paper, hypothetical, parameters, baseline, notes } = design;
  const settings = Object.entries(parameters).map((setting) => setting.join("="));
  const title = `${name} (${paper}${hypothetical ? "; hypothetical" : ""}), beside ${baseline.label}`;
  const heading = `${colors.bold(printable(title))}\n${colors.dim(printable(settings.join(" ")))}\n`;
  return [heading + sentencesText(notes), countersText(design), referencesText(design)]
    .filter(Boolean)
    .join("\n");
}

export function comparisonText(comparison: Comparison, withCounters: boolean): string {
  const { workload, accesses, cores, assumptions, designs, skipped } = comparison;
  const size = `${counted(accesses, "access", "accesses")} on ${counted(cores, "core")}`;
  return [
    sentencesText([`${workload}: ${size}`, ...assumptions]),
    summaryText(designs) + sentencesText(skipped.map(({ name, reason }) => `${name} was not run: ${reason}`)),
    ...(withCounters
      ? designs.map(detailText)
      : ["Each design has its own machine. --counters prints it, with the counters and notes.\n"]),
  ].join("\n");
}

/** RFC 4180. */
const csvCell = (cell: unknown): string => {
  const text = String(cell ?? "");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
};

/** One row for each design. A counter's cell is empty where a design has none of that name. */
export function comparisonCsv({ accesses, designs }: Comparison): string {
  const counters = [...new Set(designs.flatMap((design) => Object.keys(design.counters)))];
  const heading = [
    ...["name", "hypothetical", "level", "accesses", ...MEASURES, "baseline"],
    ...MEASURES.map((name) => `baseline.${name}`),
    ...counters.map((name) => `counters.${name}`),
  ];
  const rows = designs.map((design) => [
    ...[
      design.name,
      design.hypothetical,
      design.level,
      accesses,
      ...MEASURES.map((name) => design[name]),
      design.baseline.label,
    ],
    ...MEASURES.map((name) => design.baseline[name]),
    ...counters.map((name) => design.counters[name]),
  ]);
  return [heading, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}
