const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

/** Inline code that no content can break out of. */
export function code(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
  const fence = "`".repeat(longestRun + 1);
  const padding = longestRun > 0 ? " " : "";
  return `${fence}${padding}${oneLine(text)}${padding}${fence}`;
}

/** A sentence with the user's names between backticks: those become code, and the rest stays text. */
export function prose(sentence: string): string {
  return oneLine(sentence).replace(/(?<!`)`([^`]+)`(?!`)|[!-/:-@[-`{-~]/g, (match, name?: string) =>
    name === undefined ? `\\${match}` : code(name),
  );
}

/** The lines must not hold users' text. */
export const preformatted = (lines: readonly string[]): string => ["```text", ...lines, "```"].join("\n");

/** Preformatted, as VS Code runs the cells of a Markdown table together. The cells must not hold users' text. */
export function table(rows: readonly string[][], alignments: readonly ("left" | "right")[]): string {
  const widths = alignments.map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const pad = (cell: string, column: number): string =>
    alignments[column] === "left" ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return preformatted(rows.map((cells) => cells.map(pad).join("   ").trimEnd()));
}
