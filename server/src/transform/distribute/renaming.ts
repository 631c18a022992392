import type { Scalar } from "../../program/expression";
import type { Program, Statement } from "../../program/program";
import type { Edit } from "../../program/span";
import { expressionsOf, statementsIn, subexpressions } from "../../program/walk";
import { replaceLines } from "../edit/lines";
import type { Part } from "./parts";
import { codeBetween, edited, occurrencesOf } from "./source";

/** How often the statements read or assign the scalar. The subscript in `a[i] += x` counts once. */
export function mentionsIn(body: readonly Statement[], scalar: Scalar): number {
  const statements = statementsIn(body);
  const reads = subexpressions(statements.flatMap(expressionsOf)).filter(
    (each) => each.kind === "variable" && each.variable === scalar,
  );
  const assigns = (each: Statement): boolean =>
    each.kind === "assign" ? each.target === scalar : each.kind === "loop" && each.index === scalar;
  return new Set(reads).size + statements.filter(assigns).length;
}

/** Whether the name in the text and the uses of the scalar match, so that none is left behind in a macro. */
export function isSpelledOut(program: Program, { statements, code }: Part, scalar: Scalar): boolean {
  const written = occurrencesOf(program, scalar.name, code);
  const updates = written.filter(({ end }) =>
    /^(([-+*/%&|^]|<<|>>)=|\+\+|--)/.test(codeBetween(program, end, code.end)),
  );
  return written.length + (program.language === "c" ? updates.length : 0) === mentionsIn(statements, scalar);
}

/** Replacements within the lines of a part, as edits that keep those lines within the last column. */
export function fitted(program: Program, { code }: Part, replacements: Edit[]): Edit[] {
  return program.language === "c"
    ? replacements
    : replaceLines(program, code, edited(program, code, replacements));
}
