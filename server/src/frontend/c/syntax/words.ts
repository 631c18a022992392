import type { Word, Words } from "../../../program/program";
import { tokenize } from "../preprocess/lexer";
import { closerOf, MID_LINE, type Token } from "../preprocess/token";

const wordOf = ({ text, start, end, ordinal }: Token): Word =>
  ordinal < 0 ? { text, start, end, indirect: true } : { text, start, end };

function withoutParameters(directive: readonly Token[]): readonly Token[] {
  if (directive[1]?.text !== "define" || directive[3]?.text !== "(" || directive[3].spaced) return directive;
  const list = directive.slice(4, closerOf(directive, 3));
  const parameters = new Set(list.filter(({ kind }) => kind === "name").map(({ text }) => text));
  return directive.filter(({ text }) => !parameters.has(text));
}

export function wordsOf(text: string, expanded: readonly Token[]): Words {
  const written: Word[] = [];
  const directives: Token[][] = [];
  let inDirective = false;
  for (const token of tokenize(text)) {
    if (token.indent !== MID_LINE) {
      inDirective = token.text === "#";
      if (inDirective) directives.push([]);
    }
    if (inDirective) directives[directives.length - 1].push(token);
    else written.push(wordOf(token));
  }
  return {
    read: expanded.filter(({ kind }) => kind !== "pragma").map(wordOf),
    written,
    directives: directives.flatMap((directive) => [
      ...withoutParameters(directive).map(wordOf),
      { ...wordOf(directive[0]), text: ";" },
    ]),
  };
}
