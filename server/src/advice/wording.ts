import type { LoopNode } from "../bind/kernel";

export { wholePercent as percent } from "../runtime/numbers";

export const code = (text: string): string => `\`${text}\``;

/** `8,000`, whatever the user's locale. */
export const count = (value: number): string => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");

export const factor = (ratio: number): string => `${ratio < 100 ? ratio.toFixed(1) : count(ratio)}x`;

/** "a, b and 3 more". */
export function list(items: readonly string[], most = 3): string {
  const shown = items.length > most + 1 ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}` : shown.join("");
}

/** The name of a loop as a label. The loops of a whole-array statement have no index in the text. */
export function loopLabel({ source }: LoopNode): string {
  return source.syntax.kind === "written" ? source.index.name : ":";
}

export function loopPhrase(loop: LoopNode, isInnermost: boolean): string {
  if (loop.source.syntax.kind === "implied") return "the array section";
  return `${isInnermost ? "the inner loop" : "the loop"} ${code(loopLabel(loop))}`;
}
