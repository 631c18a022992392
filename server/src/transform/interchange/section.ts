import type { Reference, Subscript } from "../../program/expression";
import type { Loop, Program, Store } from "../../program/program";
import { type Edit, applyEdits } from "../../program/span";
import { referencesOf } from "../../program/walk";
import { scalarsIn } from "../dependence/syntax";
import { inCaseOf, isRedefined } from "../edit/fortran";

/** Intrinsics that act on each element alone, so that they mean the same on one element. */
const ELEMENTAL = new Set(
  `abs acos aimag aint anint asin atan atan2 ceiling cmplx conjg cos cosh dabs dble dcos dexp dim dlog dsin dsqrt
   erf exp float floor hypot iand ieor int ior ishft log log10 max merge min mod modulo nint real sign sin sinh
   sngl sqrt tan tanh`.split(/\s+/),
);

/** One dimension of a section, with its bounds as they are written or can be asked for. */
interface Range {
  readonly first: string;
  readonly last: string;
  readonly step: string;
}

interface Section {
  readonly reference: Reference;
  /** What precedes the subscripts. */
  readonly array: string;
  /** Fastest first, as written; empty for a whole array. */
  readonly subscripts: readonly string[];
  /** For each implied loop: which subscript it drives, and over what. */
  readonly ranges: ReadonlyMap<Loop, Range & { readonly position: number }>;
}

/**
 * An array statement as a statement on one element, with the controls of the loops that it then needs.
 * Nothing unless every part of the text is understood.
 */
export function scalarise(
  program: Program,
  statement: Store,
  names: ReadonlyMap<Loop, string>,
): { statement: string; controls: Map<Loop, string> } | undefined {
  const { span } = statement;
  const loops = [...names.keys()];
  const references = [...new Map(referencesOf(statement).map((each) => [each.span.start, each])).values()];
  if (span.indirect || references.some((each) => each.span.indirect)) return undefined;
  const driven = references.filter((each) =>
    loops.some((loop) => subscriptsOf(each).some((step) => drives(loop, step))),
  );
  const sections = driven.map((reference) => readSection(program, reference, loops));
  const target = sections.find((each) => each?.reference.span.start === statement.target.span.start);
  if (!target || !sections.every((each) => each !== undefined)) return undefined;
  const nested = (inner: Reference): boolean =>
    references.some((outer) => outer.span.start < inner.span.start && inner.span.end <= outer.span.end);
  if (driven.some(nested)) return undefined;

  const source = program.text.slice(span.start, span.end);
  const local = (reference: Reference, text: string): Edit => {
    return { start: reference.span.start - span.start, end: reference.span.end - span.start, text };
  };
  const outside = applyEdits(
    source,
    references.filter((each) => !nested(each)).map((each) => local(each, "0")),
  );
  const code = outside.replace(/!.*/g, "").replace(/\n {5}\S/g, " ");
  const called = [...code.matchAll(/([a-z]\w*)\s*\(/gi)].map((match) => match[1].toLowerCase());
  if (/[:['"]|\(\//.test(code) || !/^0\s*=/.test(code) || called.some((name) => !ELEMENTAL.has(name)))
    return undefined;

  const edits: Edit[] = [];
  for (const { reference, array, subscripts, ranges } of sections) {
    const element = [...subscripts];
    for (const [loop, range] of ranges) {
      const index = indexInto(range, target.ranges.get(loop), names.get(loop) ?? "");
      if (!index) return undefined;
      element[range.position] =
        (/^\s*/.exec(subscripts[range.position] ?? (range.position ? " " : ""))?.[0] ?? "") + index;
    }
    edits.push(local(reference, `${array}(${element.join(",")})`));
  }
  const controls = [...target.ranges].map(([loop, { first, last, step }]): [Loop, string] => {
    return [loop, `${names.get(loop)} = ${first}, ${last}${step === "1" ? "" : `, ${step}`}`];
  });
  return { statement: applyEdits(source, edits), controls: new Map(controls) };
}

const subscriptsOf = ({ place }: Reference): Subscript[] =>
  place.path.filter((step) => step.kind === "subscript");

const drives = ({ index }: Loop, step: Subscript): boolean => scalarsIn([step.index]).includes(index);

function readSection(program: Program, reference: Reference, loops: readonly Loop[]): Section | undefined {
  const text = program.text.slice(reference.span.start, reference.span.end);
  const [, array, list] = /^([\w%]+) *(?:\((.*)\))?$/.exec(text) ?? [];
  const subscripts = list === undefined ? [] : splitOutsideParentheses(list, ",");
  const steps = subscriptsOf(reference).reverse();
  if (!array || !subscripts || reference.place.path.at(-1)?.kind !== "subscript") return undefined;
  if (list === undefined ? steps.length !== loops.length : steps.length !== subscripts.length)
    return undefined;
  if (list === undefined && array.includes("%")) return undefined;

  const ranges = new Map<Loop, Range & { position: number }>();
  for (const loop of loops) {
    const position = steps.findIndex((step) => drives(loop, step));
    const triplet = splitOutsideParentheses(subscripts[position] ?? ":", ":")?.map((part) => part.trim());
    if (position < 0 || !triplet || triplet.length < 2) return undefined;
    const ask = (intrinsic: string): string | undefined =>
      isRedefined(program, intrinsic) ? undefined : `${inCaseOf(text, intrinsic)}(${array}, ${position + 1})`;
    const { lower } = steps[position];
    const literal = lower.kind === "constant" && !lower.name ? String(lower.value) : undefined;
    const first = triplet[0] || (literal ?? ask("lbound"));
    const last = triplet[1] || ((literal === "1" ? ask("size") : undefined) ?? ask("ubound"));
    if (!first || !last) return undefined;
    ranges.set(loop, { position, first, last, step: triplet[2] || "1" });
  }
  return { reference, array, subscripts, ranges };
}

function splitOutsideParentheses(text: string, separator: string): string[] | undefined {
  const parts = [""];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === "(") - Number(character === ")");
    if (depth < 0) return undefined;
    if (depth === 0 && character === separator) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts;
}

/** The subscript of a section's element, when `name` is the subscript of the target's. */
function indexInto(range: Range, target: Range | undefined, name: string): string | undefined {
  if (range.step !== target?.step) return undefined;
  if (range.first === target.first) return name;
  const shift = Number(range.first) - Number(target.first);
  if (Number.isInteger(shift))
    return shift === 0 ? name : `${name} ${shift < 0 ? "-" : "+"} ${Math.abs(shift)}`;
  const operand = (text: string): string => (/^\w+(\([^()]*\))?$/.test(text) ? text : `(${text})`);
  return `${name} - ${operand(target.first)} + ${operand(range.first)}`;
}
