import type { Span } from "../program/span";
import type { Location } from "./result";

export type Locator = (span: Span) => Location;

export function locatorFor(text: string): Locator {
  const lineStarts = [0];
  for (const match of text.matchAll(/\r\n?|\n/g)) lineStarts.push(match.index + match[0].length);
  return ({ start, end }) => {
    let [low, high] = [0, lineStarts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (lineStarts[middle] <= start) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: start - lineStarts[low] + 1, start, end };
  };
}
