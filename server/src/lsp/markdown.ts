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

export function table(
  header: readonly string[],
  alignment: readonly string[],
  rows: readonly string[][],
): string {
  return [header, alignment, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}
