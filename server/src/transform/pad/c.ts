import type { Program } from "../../program/program";
import type { Edit } from "../../program/span";
import { declaratorOf, structOf } from "../layout/c-declarations";
import { elementMentions } from "../layout/c-mentions";
import { refuse } from "../layout/obstacle";
import { wordsOf } from "../layout/reach";
import { type Cursor, inside, spanOf, wordAt } from "../layout/words";
import type { Padding } from "./arrays";

const LOOSER_THAN_PLUS = "<< >> < > <= >= == != & ^ | && || ?".split(" ");

function grow(program: Program, bracket: Cursor, growth: number): Edit[] {
  const { start, end } = spanOf(inside(bracket));
  // A macro may hide an operator: `#define N 1 << 10`.
  const expanded = wordAt(wordsOf(program).read, bracket.word) ?? refuse("a macro writes its dimensions");
  if (expanded.next.find(...LOOSER_THAN_PLUS).is("]")) return [{ start: end, end, text: ` + ${growth}` }];
  return [{ start, end, text: `(${program.text.slice(start, end)}) + ${growth}` }];
}

export function padInC(program: Program, { name, variable, member, growths }: Padding): Edit[] {
  const declarator = declaratorOf(program, variable);
  const struct = member === undefined ? undefined : structOf(program, declarator);
  const { brackets = [] } = (member === undefined ? declarator : struct?.members.get(member)) ?? {};
  if (brackets.length !== growths.length || brackets.some(({ next }) => next.is("]")))
    refuse(`the declaration of \`${name}\` does not spell out its dimensions`);
  elementMentions(program, declarator, struct);
  return brackets
    .toReversed()
    .flatMap((bracket, at) => (growths[at] ? grow(program, bracket, growths[at]) : []));
}
