import { constantValue } from "../../program/arithmetic";
import type { Expression, Reference } from "../../program/expression";
import type { Program } from "../../program/program";
import { type Edit, applyEdits } from "../../program/span";
import { expressionsOf, subexpressions } from "../../program/walk";
import { codeOf, lineStart, replaceCode } from "../edit/lines";
import { offsetBy } from "../edit/operands";
import { type Line, surround } from "../edit/surround";
import { declareStrips, keywordFor, loopLines, narrow, sharesEnd } from "../tile/strip";
import {
  type Buffer,
  type Packing,
  copyBounds,
  copyControls,
  entryTests,
  overhangOf,
  signOf,
} from "./packing";

/** The edits of a gather in Fortran, or why there are none. A `block` keeps the buffers private to a thread. */
export function printFortran(packing: Packing): Edit[] | string {
  const { program, routine, gathering, buffers, strip, onStack } = packing;
  const { loops, moving, enclosing } = gathering;
  const [reuse] = loops;
  if (sharesEnd(reuse, enclosing))
    return `the loop over \`${reuse.index.name}\` shares its end with the loop round it`;
  const references = buffers.flatMap(({ run }) => run.map(({ access }) => access.reference));
  const split = references.find(({ span }) => program.text.slice(span.start, span.end).includes("\n"));
  if (split) return `\`${split.text}\` is split over lines`;
  if (subexpressions(moving.flatMap(expressionsOf)).some(mayFail))
    return "the size of the buffer may not be computable when a loop is empty";
  const keyword = keywordFor(program, reuse);
  const types = buffers.map(({ run }) => typeOf(program, run[0].access.reference, keyword));
  if (types.includes(undefined)) return "the type of the elements cannot be named";
  const declarations = declareStrips(program, routine, strip ? [strip] : []);
  if (typeof declarations === "string") return declarations;

  const frame = loopLines(program, reuse, strip ? [strip.control] : [], { depth: 1 });
  const depth = 1 + frame.open.length;
  const tests = entryTests(packing, program.language === "fortran-fixed")
    .join(keyword(" .and. "))
    .replace(/ \.[gl]e\. /g, keyword);
  const inner = depth + Number(tests !== "");
  const declared = buffers.map((buffer, at) => {
    const code = onStack
      ? `${types[at]} :: ${buffer.name}(${shapeOf(packing, buffer)})`
      : `${types[at]}, ${keyword("allocatable")} :: ${buffer.name}(${moving.map(() => ":").join(", ")})`;
    return { depth: 1, code };
  });
  const allocations = (onStack ? [] : buffers).map((buffer) => ({
    depth: 1,
    code: `${keyword("allocate")}(${buffer.name}(${shapeOf(packing, buffer)}))`,
  }));
  const gathers = buffers.flatMap((buffer): Line[] => {
    const { open, close } = loopLines(program, reuse, copyControls(packing, buffer), { depth: inner });
    const copy = `${elementOf(packing, buffer, 0)} = ${codeOf(program, buffer.run[0].access.reference.span)}`;
    return [...open, { depth: inner + open.length, code: copy }, ...close];
  });
  const guarded = tests
    ? [
        { depth, code: `${keyword("if")} (${tests}) ${keyword("then")}` },
        ...gathers,
        { depth, code: keyword("end if") },
      ]
    : gathers;
  const uses = buffers.flatMap((buffer) =>
    buffer.run.map(({ access, ahead }) => ({
      ...access.reference.span,
      text: elementOf(packing, buffer, ahead),
    })),
  );
  const edit = surround(program, reuse, {
    before: [{ depth: 0, code: keyword("block") }, ...declared, ...allocations, ...frame.open, ...guarded],
    after: [...frame.close, { depth: 0, code: keyword("end block") }],
    depth,
    inside: (indent) => [
      ...byLine(program, uses, indent),
      ...(strip ? [narrow(program, strip, indent)] : []),
    ],
  });
  return [...declarations, edit];
}

const mayFail = (expression: Expression): boolean =>
  expression.kind === "load" ||
  (expression.kind === "binary" && "/%".includes(expression.operator) && !constantValue(expression.right));

/** The buffer's bounds, fastest first. Outside strips it is indexed just as the loops count. */
function shapeOf(packing: Packing, buffer: Buffer): string {
  const { strip, gathering } = packing;
  const ranges = gathering.moving.map((loop) => {
    const overhang = loop === gathering.moving.at(-1) ? overhangOf(buffer.run) : 0;
    if (strip?.loop === loop) return `0:${strip.trips + overhang - 1}`;
    const bounds = copyBounds(packing, loop, buffer);
    return (signOf(loop) > 0 ? bounds : bounds.reverse()).join(":").replace(/^1:/, "");
  });
  return ranges.reverse().join(", ");
}

function elementOf(
  { program, gathering: { moving }, strip }: Packing,
  { name }: Buffer,
  ahead: number,
): string {
  const subscripts = moving.map((loop) => {
    const index = /^\w+/.exec(codeOf(program, loop.syntax.control) ?? "")?.[0] ?? loop.index.name;
    const lead = loop === moving.at(-1) ? ahead : 0;
    if (strip?.loop !== loop) return offsetBy(index, lead * signOf(loop));
    return offsetBy(signOf(loop) > 0 ? `${index} - ${strip.name}` : `${strip.name} - ${index}`, lead);
  });
  return `${name}(${subscripts.reverse().join(", ")})`;
}

function typeOf(
  { text }: Program,
  { type, place, name }: Reference,
  keyword: (word: string) => string,
): string | undefined {
  // A logical is read as an integer.
  const numeric =
    /real|complex/.test(type.kind) ||
    (type.kind === "integer" && !/logical|^\s*(use|include)\b/im.test(text));
  if (!numeric) return undefined;
  const askable =
    place.path.every(({ kind }) => kind === "subscript") &&
    /^\w+$/.test(name) &&
    !/\bkind\b(?!\s*\(|\s*=[^(\n]*\))/i.test(text);
  const bytes = type.kind === "complex" ? type.bytes / 2 : type.bytes;
  if (!askable && bytes > 8) return undefined;
  return `${keyword(type.kind)}(${askable ? `${keyword("kind")}(${name})` : bytes})`;
}

/** One edit for each line, so that the line is broken once if it grows too long. */
function byLine(program: Program, edits: readonly Edit[], indent: string): Edit[] {
  const lineOf = ({ start }: Edit): number => lineStart(program.text, start);
  return [...new Set(edits.map(lineOf))].map((line) => {
    const own = edits.filter((edit) => lineOf(edit) === line);
    const span = {
      start: Math.min(...own.map(({ start }) => start)),
      end: Math.max(...own.map(({ end }) => end)),
    };
    const code = applyEdits(program.text.slice(0, span.end), own).slice(span.start);
    return replaceCode(program, span, code, indent);
  });
}
