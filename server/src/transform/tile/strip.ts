import { constantValue } from "../../program/arithmetic";
import type { Expression } from "../../program/expression";
import type { Loop, Program, Routine } from "../../program/program";
import type { Edit } from "../../program/span";
import { expressionsOf, subexpressions } from "../../program/walk";
import { isIntegerValued, isIntegral, sameType, scalarsIn } from "../dependence/syntax";
import { isUnsigned } from "../dependence/values";
import { declareLike, inCaseOf, isRedefined } from "../edit/fortran";
import { codeOf, replaceCode } from "../edit/lines";
import { type Line, standsAlone } from "../edit/surround";
import { type Written, isWritten } from "../interchange/controls";

/** A loop cut into strips: a new loop steps from strip to strip, and the old one runs within a strip. */
export interface Strip {
  readonly loop: Written;
  /** The new loop's index. */
  readonly name: string;
  /** The new loop's control. */
  readonly control: string;
  /** The old loop's new bounds. */
  readonly first: string;
  readonly limit: string;
}

const isLiteral = (expression: Expression): boolean =>
  constantValue(expression) !== undefined &&
  subexpressions([expression]).every((each) => each.kind !== "constant" || !each.name);

/** Why the loop's bounds cannot be used outside its header, if they cannot. */
export function obstacleInBounds(program: Program, loop: Written): string | undefined {
  const { index, first, last, step, syntax } = loop;
  const name = `\`${index.name}\``;
  const plain =
    isIntegral(index.type) &&
    index.type.bytes >= 4 &&
    loop.progression === "add" &&
    isLiteral(step) &&
    syntax.comparison !== "!=" &&
    [first, last].every(isIntegerValued) &&
    [syntax.first, syntax.limit].every((span) => /^[^\n]+$/.test(codeOf(program, span) ?? ""));
  if (!plain) return `the loop over ${name} is not a plain count with a literal step`;
  const fits = (constantValue(first) ?? -1) >= 0;
  const wraps = index.type.kind === "unsigned" || subexpressions(expressionsOf(loop)).some(isUnsigned);
  const inputs = subexpressions([first]).flatMap((each) =>
    each.kind === "variable" ? [each.variable.type] : each.kind === "convert" ? [each.type] : [],
  );
  const converted = wraps
    ? (constantValue(step) ?? 0) < 0 ||
      !(
        fits ||
        (index.type.kind === "unsigned" &&
          inputs.length > 0 &&
          inputs.every((type) => sameType(type, index.type)))
      )
    : program.language === "c" && inputs.some(({ bytes }) => bytes > index.type.bytes);
  return converted ? `the bounds of ${name} may wrap round` : undefined;
}

/** Whether one of the loops runs within a strip that another picks. */
export function isStripMined(loops: readonly Loop[]): boolean {
  return loops.some(({ index, step }) =>
    loops.some(
      ({ first, last }) =>
        scalarsIn([first]).includes(index) &&
        (Math.abs(constantValue(step) ?? 0) !== 1 || scalarsIn([last]).includes(index)),
    ),
  );
}

/** The first value and the limit of a loop, as written. */
export const writtenBounds = (program: Program, { syntax }: Written): string[] =>
  [syntax.first, syntax.limit].map((span) => codeOf(program, span) ?? "");

export const keywordFor =
  ({ text }: Program, { syntax }: Written) =>
  (word: string): string =>
    inCaseOf(text.slice(syntax.header.start, syntax.control.start), word);

/** Bounds that stand in for those which depend on an outer index, and take in all their values. */
export interface Hull {
  readonly first?: string;
  readonly limit?: string;
}

/** Cuts a loop into strips of `trips` iterations, or says why it cannot be. */
export function stripOf(
  program: Program,
  loop: Written,
  trips: number,
  fresh: (...wishes: string[]) => string,
  hull: Hull = {},
): Strip | string {
  const obstacle = obstacleInBounds(program, loop);
  if (obstacle) return obstacle;
  const { index, syntax } = loop;
  const [first, limit] = writtenBounds(program, loop);
  const [from, to] = [hull.first ?? first, hull.limit ?? limit];
  const step = constantValue(loop.step) ?? 1;
  const width = Math.abs(step) * trips;
  const sign = step > 0 ? "+" : "-";
  // A module or an included file may bring in a short name that this file never spells.
  const imports = program.language !== "c" && /^\s*(use\b(?!.*\bonly\b)|#?\s*include\b)/im.test(program.text);
  const wishes = [
    ...(index.name.length === 1 && !imports ? [index.name.repeat(2)] : []),
    `${index.name}_tile`,
  ];

  if (program.language === "c") {
    const name = fresh(...wishes);
    const { comparison = "<" } = syntax;
    const end = `${name} ${sign} ${width - Number(comparison.endsWith("="))}`;
    const control = `${tileType(program, loop)} ${name} = ${from}; ${name} ${comparison} ${to}; ${name} ${sign}= ${width}`;
    const start = hull.first ? `(${name} > ${first} ? ${name} : ${first})` : name;
    return {
      loop,
      name,
      control,
      first: start,
      limit: `(${end} ${comparison[0]} ${limit} ? ${end} : ${limit})`,
    };
  }
  const hidden = (hull.first ? ["min", "max"] : ["min"]).find((each) => isRedefined(program, each));
  if (hidden) return `\`${hidden}\` may not be the intrinsic function here`;
  const keyword = keywordFor(program, loop);
  const name = keyword(fresh(...wishes).toLowerCase());
  const left = step > 0 ? `${limit} - ${name}` : `${name} - ${/^\w+$/.test(limit) ? limit : `(${limit})`}`;
  // The arguments of `min` must be of one kind.
  const bytes = Math.max(
    index.type.bytes,
    ...scalarsIn([loop.last]).map(({ type }) => (isIntegral(type) ? type.bytes : 0)),
  );
  const most = `${width - 1}${bytes > 4 ? `_${bytes}` : ""}`;
  const control = `${name} = ${from}, ${to}, ${step * trips}`;
  const start = hull.first ? `${keyword("max")}(${name}, ${first})` : name;
  return { loop, name, control, first: start, limit: `${name} ${sign} ${keyword("min")}(${most}, ${left})` };
}

/** A type that can step past the limit of the loop without overflowing. */
function tileType(program: Program, { index, last, syntax }: Written): string {
  const written = syntax.declaredType && codeOf(program, syntax.declaredType)?.trim();
  if (index.type.bytes > 4)
    return written ?? (index.type.kind === "unsigned" ? "unsigned long long" : "long long");
  const roomy = isLiteral(last) && Math.abs(constantValue(last) ?? Infinity) < 2 ** 30;
  return roomy && index.type.kind === "integer" ? (written ?? "int") : "long long";
}

/** The control of the old loop within its strip. */
export function controlWithin(
  program: Program,
  { loop, first, limit }: Pick<Strip, "loop" | "first" | "limit">,
): string {
  const { syntax } = loop;
  const between = (start: number, end: number): string => program.text.slice(start, end);
  if (program.language !== "c") {
    const step = syntax.step ? `, ${codeOf(program, syntax.step)}` : "";
    const index = /^\w+/.exec(between(syntax.control.start, syntax.first.start))?.[0] ?? loop.index.name;
    return `${index} = ${first}, ${limit}${step}`;
  }
  return (
    between(syntax.control.start, syntax.first.start) +
    first +
    between(syntax.first.end, syntax.limit.start) +
    limit +
    between(syntax.limit.end, syntax.control.end)
  );
}

export const narrow = (program: Program, strip: Strip, indent: string): Edit =>
  replaceCode(program, strip.loop.syntax.control, controlWithin(program, strip), indent);

/** The edits that declare the strips' indices, or why there are none. */
export function declareStrips(program: Program, routine: Routine, strips: readonly Strip[]): Edit[] | string {
  if (program.language === "c") return [];
  const wanted = strips.map(({ loop, name }) => ({ like: loop.index, name }));
  return declareLike(program, routine, wanted) ?? "there is no plain place to declare a new index";
}

export const sharesEnd = ({ syntax }: Written, others: readonly Loop[]): boolean =>
  syntax.label !== undefined && others.some((loop) => isWritten(loop) && loop.syntax.label === syntax.label);

/** Why no code can be put round this loop, if none can. */
export function obstacleToSurrounding(
  program: Program,
  loop: Written,
  enclosing: readonly Loop[],
): string | undefined {
  const reaching = enclosing
    .flatMap(({ directives }) => directives)
    .find(({ text }) => /collapse|tile|ordered|simd|target|^acc/i.test(text));
  if (reaching) return `\`${reaching.text}\` may govern these loops`;
  if (loop.span.indirect) return "a macro writes a part of the loops";
  return program.language === "c" || standsAlone(program, loop)
    ? undefined
    : `the loop over \`${loop.index.name}\` has a label, or shares a line with other code`;
}

/** The lines that open and close new loops round `outermost`, in its style. */
export function loopLines(
  program: Program,
  outermost: Written,
  controls: readonly string[],
  { depth = 0, braces = false, label = "" } = {},
): { open: Line[]; close: Line[] } {
  const { text } = program;
  const { header, control } = outermost.syntax;
  const keyword = keywordFor(program, outermost);
  const end = keyword(/enddo/i.test(text.slice(header.end, outermost.span.end)) ? "enddo" : "end do");
  const lead = /^for ?\( ?$/.exec(text.slice(header.start, control.start))?.[0] ?? "for (";
  const opening = (each: string): string =>
    program.language === "c"
      ? `${lead}${each}${lead.endsWith(" ") ? " " : ""})${braces ? " {" : ""}`
      : `${keyword("do")} ${label && `${label} `}${each}`;
  const closing = program.language === "c" ? (braces ? "}" : "") : label ? "" : end;
  return {
    open: controls.map((each, at) => ({ depth: depth + at, code: opening(each) })),
    close: closing ? controls.map((_, at) => ({ depth: depth + at, code: closing })).reverse() : [],
  };
}
