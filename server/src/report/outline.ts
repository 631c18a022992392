import { structuredPatch } from "diff";
import { sum } from "../advice/profile";
import type { AnalyzedNestReport, Diagnostic, FileReport, Fix, Machine } from "../analysis";
import { applyEdits } from "../program/span";
import type { ChartOptions } from "./charts";
import type { FixOutline, Misses, Outline } from "./data";
import { summaryOf } from "./summary";

/** A nest in the analysis of its file. */
export interface ReportedNest {
  readonly text: string;
  readonly report: FileReport;
  readonly machine: Machine;
  readonly nest: AnalyzedNestReport;
}

const MOST_FIXES = 4;
const MOST_LISTED_LINES = 200;
const MOST_LINE_LENGTH = 400;
const CONTEXT_LINES = 1;

const clipped = (line: string): string =>
  line.length > MOST_LINE_LENGTH ? `${line.slice(0, MOST_LINE_LENGTH)}…` : line;

const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, "\n");

/** Warnings first; then by the time that a fix saves, and then by misses. */
function rankedFindings({ report, nest, machine }: ReportedNest): Diagnostic[] {
  const misses = new Map(
    nest.references.map(({ start, levels }) => [start, levels[machine.levels[0].name].misses]),
  );
  const isHint = ({ severity }: Diagnostic): number => Number(severity === "hint");
  const saved = ({ fixes }: Diagnostic): number => fixes.at(0)?.savedShare ?? 0;
  return report.diagnostics
    .filter(({ rule, start }) => rule !== "bad-annotation" && misses.has(start))
    .sort(
      (a, b) => isHint(a) - isHint(b) || saved(b) - saved(a) || misses.get(b.start)! - misses.get(a.start)!,
    );
}

/** One that cures several findings comes once. */
function fixesOf(findings: readonly Diagnostic[]): Fix[] {
  const fixes = findings.flatMap(({ fixes }) => fixes);
  return [...new Map(fixes.map((fix) => [JSON.stringify(fix.edits), fix])).values()].slice(0, MOST_FIXES);
}

function fixOutline({ title, needs, edits }: Fix, text: string): FixOutline {
  const [before, after] = [text, applyEdits(text, edits)].map((each) => `${withLineFeeds(each).trimEnd()}\n`);
  const { hunks } = structuredPatch("", "", before, after, "", "", { context: CONTEXT_LINES });
  return {
    title,
    needs,
    hunks: hunks.map(({ oldStart, lines }) => ({
      line: oldStart + lines.findIndex((each) => each[0] !== " "),
      lines: lines.map(clipped),
    })),
  };
}

function summedLevels(parts: readonly AnalyzedNestReport[], machine: Machine): Record<string, Misses> {
  return Object.fromEntries(
    machine.levels.map(({ name }) => {
      const total = (field: keyof Misses): number => sum(parts, ({ levels }) => levels[name][field]);
      return [name, { misses: total("misses"), low: total("low"), high: total("high") }];
    }),
  );
}

/** The start of the nest, and every line that the page links to. */
function listingOf({ text, nest }: ReportedNest, linked: readonly number[]): Outline["listing"] {
  const lines = withLineFeeds(text).split("\n");
  const length = withLineFeeds(text.slice(nest.start, nest.end)).trimEnd().split("\n").length;
  const own = Array.from({ length: Math.min(length, MOST_LISTED_LINES) }, (_, at) => nest.line + at);
  return [...new Set([...own, ...linked])]
    .sort((a, b) => a - b)
    .map((line) => ({ line, text: clipped(lines[line - 1] ?? "") }));
}

export function outlineOf(subject: ReportedNest): Outline {
  const { text, report, machine, nest } = subject;
  const findings = rankedFindings(subject);
  const fixes = fixesOf(findings).map((fix) => fixOutline(fix, text));
  const siblings = report.nests.flatMap((each) =>
    each.status === "analyzed" && each.function === nest.function ? each : [],
  );
  return {
    path: report.path,
    function: nest.function,
    line: nest.line,
    column: nest.column,
    machine: { name: machine.name, levels: machine.levels },
    accesses: nest.accesses,
    levels: summedLevels([nest], machine),
    cycles: nest.cycles,
    assumptions: nest.assumptions,
    summary: summaryOf(nest, findings[0], findings[0]?.fixes[0], machine),
    findings: findings.map(({ rule, severity, message, line, column }) => ({
      rule,
      severity,
      message,
      line,
      column,
    })),
    fixes,
    functionLevels: summedLevels(siblings, machine),
    listing: listingOf(
      subject,
      [...nest.references, ...fixes.flatMap(({ hunks }) => hunks)].map(({ line }) => line),
    ),
  };
}

/** What `chartNest` must know to match the outline. */
export function chartOptionsOf(subject: ReportedNest): Pick<ChartOptions, "nestAt" | "references" | "fixes"> {
  return {
    nestAt: subject.nest.start,
    references: subject.nest.references,
    fixes: fixesOf(rankedFindings(subject)).map(({ edits }) => edits),
  };
}
