import { constantValue } from "../../program/arithmetic";
import type { Span } from "../../program/span";
import { expressionsOf, subexpressions } from "../../program/walk";
import {
  type Polynomial,
  atom,
  coefficientOf,
  constantOf,
  equal,
  implies,
  minus,
  plus,
} from "../dependence/polynomial";
import { shifted, varies } from "../dependence/polynomial";
import type { Region } from "../dependence/region";
import { sameType } from "../dependence/syntax";
import { isUnsigned } from "../dependence/values";
import { inCaseOf, isRedefined } from "../edit/fortran";
import { codeOf } from "../edit/lines";
import { nameOf, printPolynomial } from "../edit/print";
import type { Written } from "./controls";

interface Bounds {
  readonly lower: readonly Polynomial[];
  readonly upper: readonly Polynomial[];
}

/** The controls, in the new order, of loops whose bounds depend on each other. Nothing if they would be unwieldy. */
export function triangularControls(
  region: Region,
  loops: readonly Written[],
  order: readonly Written[],
): string[] | undefined {
  const plain = ({ step, index }: Written): boolean =>
    Math.abs(constantValue(step) ?? 0) === 1 &&
    index.type.bytes >= 4 &&
    sameType(index.type, loops[0].index.type);
  const bounds = loops.every(plain) ? rescan(region, order) : undefined;
  const controls = bounds?.map((each, at) => printControl(region, loops, order[at], each));
  return controls?.every((control) => control !== undefined) ? controls : undefined;
}

/** Bounds that visit the same points in another order, by Fourier-Motzkin elimination (Ancourt and Irigoin, 1991). */
function rescan({ ranges, indices }: Region, order: readonly Written[]): Bounds[] | undefined {
  const names = order.map((loop) => indices.get(loop) ?? "");
  let rest = order.flatMap((loop) => ranges.get(loop)?.nonNegative ?? []);
  const levels: Polynomial[][] = [];
  for (const name of names.toReversed()) {
    const having = (factor: number): Polynomial[] =>
      rest.filter((p) => constantOf(coefficientOf(p, name)) === factor);
    const [lower, upper, free] = [having(1), having(-1), having(0)];
    if (lower.length + upper.length + free.length < rest.length) return undefined;
    levels.unshift([...lower, ...upper]);
    rest = [...free, ...lower.flatMap((low) => upper.map((high) => plus(low, high)))];
  }
  if (rest.some(varies)) return undefined;

  const enforced: Polynomial[] = [];
  return levels.map((level, at) => {
    const sign = (p: Polynomial): number | undefined => p.get(names[at]);
    let kept = level;
    for (const candidate of level.toReversed()) {
      const others = kept.filter((each) => each !== candidate);
      const replaceable = others.some((each) => sign(each) === sign(candidate));
      if (replaceable && implies({ zero: [], nonNegative: [...enforced, ...others] }, candidate))
        kept = others;
    }
    enforced.push(...kept);
    return {
      lower: kept.filter((p) => sign(p) === 1).map((p) => minus(atom(names[at]), p)),
      upper: kept.filter((p) => sign(p) === -1).map((p) => plus(p, atom(names[at]))),
    };
  });
}

function printControl(
  region: Region,
  loops: readonly Written[],
  loop: Written,
  bounds: Bounds,
): string | undefined {
  const { program } = region;
  const { control, first, limit, comparison } = loop.syntax;
  const step = constantValue(loop.step) ?? 1;
  const [starts, ends] = step > 0 ? [bounds.lower, bounds.upper] : [bounds.upper, bounds.lower];
  const between = (start: number, end: number): string => program.text.slice(start, end);
  if (first.indirect || limit.indirect || between(control.start, control.end).includes("\n"))
    return undefined;

  // `j <= i` reads better than `j < i + 1`, and `j < n` better than `j <= n - 1`.
  const strict =
    comparison !== undefined &&
    ends.some((end) => (end.get("") ?? 0) * step < 0 || end.size <= Number(end.has("")));
  const print = (values: readonly Polynomial[], which: "min" | "max"): string | undefined => {
    const texts = values.map((value) => printBound(region, loops, value));
    if (texts.includes(undefined) || texts.length === 0) return undefined;
    if (texts.length === 1) return texts[0];
    if (program.language === "c") {
      return texts.length > 2
        ? undefined
        : `(${texts.join(which === "min" ? " < " : " > ")} ? ${texts.join(" : ")})`;
    }
    return isRedefined(program, which)
      ? undefined
      : `${inCaseOf(between(loop.syntax.header.start, control.start), which)}(${texts.join(", ")})`;
  };
  const from = print(starts, step > 0 ? "max" : "min");
  const to = print(
    ends.map((end) => shifted(end, strict ? step : 0)),
    step > 0 ? "min" : "max",
  );
  if (!from || !to) return undefined;

  let middle = between(first.end, limit.start);
  if (comparison) {
    const operator = /(?<=^\s*;\s*\w+\s*)(?:[<>]=?|!=)(?=\s*$)/;
    if (!operator.test(middle) || (loop.index.type.kind === "unsigned" && step < 0)) return undefined;
    middle = middle.replace(operator, (step > 0 ? "<" : ">") + (strict ? "" : "="));
  }
  return between(control.start, first.start) + from + middle + to + between(limit.end, control.end);
}

/** Prefers the author's own spelling, which keeps macros. */
function printBound(region: Region, loops: readonly Written[], value: Polynomial): string | undefined {
  const { program, values, indices } = region;
  // Subtracting may wrap an unsigned value round, and comparing with one converts a negative index.
  const parts = subexpressions(loops.flatMap(expressionsOf));
  const unsigned = loops[0].index.type.kind === "unsigned";
  if (unsigned ? [...value.values()].some((coefficient) => coefficient < 0) : parts.some(isUnsigned))
    return undefined;

  const known = new Map(loops.map((loop) => [loop.index, atom(indices.get(loop) ?? "")]));
  const spellings = loops.flatMap(({ first, last, syntax }): [Polynomial, Span][] => {
    const beyond = { "<": 1, ">": -1, "<=": 0, ">=": 0, "!=": NaN }[syntax.comparison ?? "<="];
    return [
      [values.of(first, known), syntax.first],
      [shifted(values.of(last, known), beyond), syntax.limit],
    ];
  });
  const spelled = (wanted: Polynomial, shape: RegExp): string | undefined =>
    spellings
      .flatMap(([each, span]) => (equal(each, wanted) ? (codeOf(program, span) ?? []) : []))
      .find((code) => shape.test(code));
  const name = (each: string): string | undefined => {
    const own =
      loops.find((loop) => indices.get(loop) === each)?.index.name ?? nameOf(values.expressionOf(each));
    const written = spelled(atom(each), /^\w+(\([^()]*\))?$/) ?? own;
    const spelling =
      own && new RegExp(`\\b${own.replace(/\W/g, "\\$&")}\\b`, program.language === "c" ? "" : "i");
    return written === own && spelling
      ? (spelling.exec(program.text.slice(loops[0].span.start))?.[0] ?? own)
      : written;
  };
  return constantOf(value) === undefined
    ? (spelled(value, /^[\w\s+*/()-]+$/) ?? printPolynomial(value, name))
    : String(constantOf(value));
}
