import type { Program, Routine, Statement } from "../../program/program";
import type { Span } from "../../program/span";
import { lineStart } from "../edit/lines";
import { type Written, obstacleToMoving } from "../interchange/controls";
import { codeBetween, directiveIn, pastComment } from "./source";

/** One statement of a loop's body as it is written. */
export interface Part {
  readonly statements: readonly Statement[];
  readonly code: Span;
  /** From the end of the part before: the code, the comments above it and the one beside it. */
  readonly text: Span;
}

export const statementsOf = (parts: readonly Part[]): Statement[] => parts.flatMap((part) => part.statements);

/** The written statements inside perfectly nested loops, or why their text cannot be taken apart. */
export function partsOf(program: Program, routine: Routine, loops: readonly Written[]): Part[] | string {
  const { span } = loops[0];
  const { body, syntax } = loops[loops.length - 1];
  const obstacle = obstacleToMoving(program, routine, loops);
  if (obstacle) return obstacle;
  const directive = directiveIn(program, span);
  if (directive) return `the loops hold \`${directive}\``;
  if (span.indirect || syntax.body.indirect || body.some((each) => each.span.indirect))
    return "a statement in the loops comes from a macro or an included file";

  const written: { statements: Statement[]; code: Span }[] = [];
  for (const statement of body) {
    let [statements, { start, end }] = [[statement], statement.span];
    for (let last; (last = written.at(-1)) && start < last.code.end; written.pop()) {
      statements = [...last.statements, ...statements];
      [start, end] = [Math.min(start, last.code.start), Math.max(end, last.code.end)];
    }
    written.push({ statements, code: { start, end } });
  }
  const braced = program.language === "c" && program.text[syntax.body.start] === "{";
  let start = pastComment(program, braced ? syntax.body.start + 1 : syntax.header.end);
  const parts = written.map((each) => {
    const text = { start, end: pastComment(program, each.code.end) };
    start = text.end;
    return { ...each, text };
  });
  return parts.length > 0 && isPlain(program, loops, parts)
    ? parts
    : "the loops hold a declaration or a construct that cannot be moved";
}

/** Makes one part of each run of neighbours that pass the test. */
export function joinRuns(parts: readonly Part[], test: (part: Part) => boolean): Part[] {
  return parts.reduce<Part[]>((joined, part) => {
    const last = joined.at(-1);
    if (!last || !test(last) || !test(part)) return [...joined, part];
    return joined.with(-1, {
      statements: statementsOf([last, part]),
      code: { start: last.code.start, end: part.code.end },
      text: { start: last.text.start, end: part.text.end },
    });
  }, []);
}

/** Whether the headers, the parts and the loops' ends are all the code that there is. */
function isPlain(program: Program, loops: readonly Written[], parts: readonly Part[]): boolean {
  const { span } = loops[0];
  const gaps = [
    ...parts.map(({ text, code }) => codeBetween(program, text.start, code.start)),
    ...loops.slice(1).map((loop, at) => {
      return codeBetween(program, loops[at].syntax.header.end, loop.span.start).replace(/^\{/, "");
    }),
  ];
  const closing = codeBetween(program, parts[parts.length - 1].code.end, span.end);
  if (program.language === "c") return gaps.every((gap) => !gap) && /^[\s}]*$/.test(closing);
  return (
    gaps.every((gap) => /^\d*$/.test(gap)) &&
    /^(\s*\d*\s*(end *do *\w*|continue))*$/i.test(closing) &&
    !codeBetween(program, lineStart(program.text, span.start), span.start) &&
    !codeBetween(program, span.start, span.end + 1).includes(";")
  );
}
