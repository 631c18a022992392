import { colors, printable } from "./terminal";

/** Columns padded to one width, under a bold heading. Those named in `right` hold numbers. */
export function tableText(rows: readonly (readonly string[])[], right: readonly number[] = []): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const padded = (cell: string, column: number): string =>
    right.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  const [heading, ...lines] = rows.map((row) => printable(row.map(padded).join("  ").trimEnd()));
  return `${[colors.bold(heading), ...lines].join("\n")}\n`;
}

export const jsonText = (value: object): string =>
  `${JSON.stringify({ version: 1, ...value }, undefined, 2)}\n`;
