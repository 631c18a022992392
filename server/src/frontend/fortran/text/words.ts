import type { Words } from "../../../program/program";
import type { Line } from "./lines";
import { spanOf, whole } from "./piece";

const WORD = /[a-z][\w$]*|\d+\.?\d*(?:[edq][+-]?\d+)?(?:_\w+)?|'x*'|"x*"|::|=>|[=/<>]=|\S/g;

export function wordsOf(lines: readonly Line[]): Words {
  const read = lines.flatMap((line) => {
    if (line.threadPrivate) return [];
    const words = [...line.text.matchAll(WORD)].map(({ 0: text, index: start }) => ({
      text,
      ...spanOf({ line, start, end: start + text.length }),
      ...(line.constants?.has(start) && { text: String(line.constants.get(start)), indirect: true as const }),
    }));
    const span = spanOf(whole(line));
    return [...words, { ...span, start: span.end, text: ";" }];
  });
  return { read, written: [], directives: [] };
}
