import type { Loop, Program, Routine, WrittenLoop } from "../../program/program";
import { contains } from "../../program/span";
import { expressionsOf, statementsIn } from "../../program/walk";
import { scalarsIn } from "../dependence/syntax";
import { codeOf, holdsConditionalCode } from "../edit/lines";

export type Written = Loop & { readonly syntax: WrittenLoop };

export const isWritten = (loop: Loop): loop is Written => loop.syntax.kind === "written";

/** A directive on one of the enclosing loops that reaches the loop inside them all, as `collapse` can. */
export function obstacleAround(enclosing: readonly Loop[]): string | undefined {
  const reaches = (text: string, levels: number): boolean =>
    [...text.matchAll(/\b(?:collapse|tile|ordered|interchange)\b(?:\s*\(\s*(\d+)\s*\))?/gi)].some(
      ([, count]) => Number(count ?? Infinity) > levels,
    );
  const reaching = enclosing
    .flatMap((loop, at) => loop.directives.filter(({ text }) => reaches(text, enclosing.length - at)))
    .at(0);
  return reaching && `\`${reaching.text}\` may govern these loops`;
}

/** Why the text of these loops' controls cannot trade places, if it cannot. */
export function obstacleToMoving(
  program: Program,
  routine: Routine,
  loops: readonly Written[],
): string | undefined {
  const { span } = loops[0];
  if (holdsConditionalCode(program, span)) return "the loops hold code that is compiled conditionally";
  const statements = statementsIn(routine.body);
  for (const loop of loops) {
    const { control, header } = loop.syntax;
    const name = `\`${loop.index.name}\``;
    const isMacroCall = control.indirect && control.start <= header.start;
    if (header.indirect || isMacroCall)
      return `the loop over ${name} is not written as a plain counted loop, or comes from a macro or an included file`;
    if (control.indirect) return `the header of the loop over ${name} is not a plain start, limit and step`;
    if (codeOf(program, control) === undefined) return `a comment splits the header of the loop over ${name}`;
    const crowded = statements.some((each) => each.kind !== "loop" && contains(control, each.span));
    const concurrent = /^(do[\s\d,]*concurrent|forall)\s*\(/i.test(
      program.text.slice(header.start, header.end),
    );
    if (crowded || concurrent) return `the header of the loop over ${name} does more than count`;

    for (const scalar of [loop.index, ...scalarsIn(expressionsOf(loop))]) {
      const { declaration } = scalar;
      const between = declaration && contains(span, declaration) && scalar.storage !== "hidden";
      if (between && !loops.some(({ syntax }) => contains(syntax.control, declaration))) {
        return `\`${scalar.name}\` is declared between the loops`;
      }
      if (loops.some(({ index }) => index !== scalar && index.name === scalar.name)) {
        return `two variables are named \`${scalar.name}\``;
      }
    }
  }
  return undefined;
}
