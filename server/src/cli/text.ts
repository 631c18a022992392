import type { Diagnostic, FileReport, Location, Machine, NestReport, TlbReport } from "../analysis";
import { counted, machineLabel, methodLabel, missCount, percent } from "../lsp/figures";
import type { MarkedDiagnostic } from "./checked";
import { colors, printable } from "./terminal";

/** Characters shown on either side of the caret; generated code has lines of any length. */
const REACH = 120;
const GUTTER = 5;

const PAINT = { warning: colors.yellow, hint: colors.cyan, nest: colors.blue, skipped: colors.magenta };

function heading(path: string, at: Location, kind: keyof typeof PAINT, message: string): string {
  const place = printable(`${path}:${at.line}:${at.column}:`);
  return `${colors.bold(`${place} ${PAINT[kind](`${kind}:`)}`)} ${printable(message)}`;
}

function note(label: string, text: string): string {
  return `${" ".repeat(GUTTER)} ${colors.dim("=")} ${colors.bold(`${label}:`)} ${printable(text)}`;
}

function excerpt(text: string, { line, start, end, severity }: Diagnostic): string[] {
  const before = printable(/[^\r\n]*$/.exec(text.slice(Math.max(0, start - REACH), start))![0]);
  const after = printable(/^[^\r\n]*/.exec(text.slice(start, start + REACH))![0]);
  const indent = before.replace(/[^\t]/gu, " ");
  const caret = "^".padEnd([...after.slice(0, end - start)].length, "~");
  const number = String(line).padStart(GUTTER);
  return [
    `${colors.dim(`${number} |`)} ${before}${after}`,
    `${colors.dim(`${" ".repeat(number.length)} |`)} ${indent}${PAINT[severity](caret)}`,
  ];
}

function findingLines(path: string, text: string, finding: Diagnostic): string[] {
  return [
    `${heading(path, finding, finding.severity, finding.message)} ${colors.dim(`[${finding.rule}]`)}`,
    ...excerpt(text, finding),
    ...finding.fixes.map(({ title, safe, needs }) =>
      safe ? note("safe fix", title) : note("fix", `${title}; safe only if ${needs}`),
    ),
  ];
}

function nestLines(path: string, nest: NestReport): string[] {
  if (nest.status === "skipped") {
    return [heading(path, nest, "skipped", `in \`${nest.function}\`: not analysed, because ${nest.reason}`)];
  }
  const size = `${counted(nest.accesses, "access", "accesses")} (${methodLabel(nest)})`;
  const misses = (levels: Readonly<Record<string, TlbReport>>): string =>
    Object.entries(levels)
      .map(([name, level]) => `${name} ${missCount(level)} (${percent(level.misses, nest.accesses)})`)
      .join(", ");
  return [
    heading(path, nest, "nest", `in \`${nest.function}\`: ${size}`),
    note("misses", misses(nest.levels)),
    ...(nest.tlb ? [note("TLB misses", misses(nest.tlb))] : []),
    ...nest.assumptions.map((assumption) => note("assumption", assumption)),
  ];
}

/** Why a finding has no fix. */
function obstacleLines(report: FileReport, finding: Diagnostic): string[] {
  if (finding.fixes.length > 0) return [];
  const obstacles = report.nests
    .flatMap((nest) => (nest.status === "analyzed" ? nest.references : []))
    .filter((reference) => reference.start === finding.start)
    .flatMap((reference) => reference.obstacles);
  return [...new Set(obstacles)].map((obstacle) => note("no fix", obstacle));
}

/** The nests and findings of one file, in source order. */
export function fileText(report: FileReport, text: string): string {
  const entries = [
    ...report.nests.map((nest) => ({ start: nest.start, lines: nestLines(report.path, nest) })),
    ...report.diagnostics.map((finding) => ({
      start: finding.start,
      lines: [...findingLines(report.path, text, finding), ...obstacleLines(report, finding)],
    })),
  ];
  const lines = entries.sort((a, b) => a.start - b.start).flatMap((entry) => entry.lines);
  return lines.length > 0 ? `${lines.join("\n")}\n\n` : "";
}

export function summaryText(files: readonly FileReport[], machines: readonly Machine[]): string {
  const findings = files.flatMap((file) => file.diagnostics);
  const warnings = findings.filter((finding) => finding.severity === "warning").length;
  const nests = files.flatMap((file) => file.nests);
  const skipped = nests.filter((nest) => nest.status === "skipped").length;
  const found = `${counted(warnings, "warning")} and ${counted(findings.length - warnings, "hint")}`;
  const covered = `${counted(nests.length - skipped, "nest")} analysed, ${skipped} skipped`;
  return `${colors.bold(found)} in ${counted(files.length, "file")}; ${covered}.\nMachine: ${[...new Set(machines.map(machineLabel))].join("; ")}\n`;
}

export function baselineText(findings: readonly MarkedDiagnostic[], gone: number): string {
  const known = findings.filter(({ baselineState }) => baselineState === "unchanged").length;
  const stale = gone > 0 ? `; ${gone} no longer found` : "";
  return `Baseline: ${counted(known, "known finding")} not shown or counted${stale}.\n`;
}
