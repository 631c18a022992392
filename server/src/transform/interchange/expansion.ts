import { constantValue } from "../../program/arithmetic";
import { type Reference, type Scalar, constant, valueOf } from "../../program/expression";
import type { Loop, Program } from "../../program/program";
import type { Edit } from "../../program/span";
import { mayBeReadAfter, readsIncoming } from "../dependence/liveness";
import type { Region } from "../dependence/region";
import { assignedIn } from "../dependence/syntax";
import { type Part, statementsOf } from "../distribute/parts";
import { mentionsIn } from "../distribute/renaming";
import { bareCode, directiveIn } from "../distribute/source";
import { continued, indentAt, lineEnd, lineStart, newlineOf } from "../edit/lines";
import { nameSupply } from "../edit/names";
import { surround } from "../edit/surround";
import {
  controlWithin,
  declareStrips,
  keywordFor,
  loopLines,
  obstacleToSurrounding,
  sharesEnd,
  stripOf,
} from "../tile/strip";
import { type Accumulator, isReplaceable } from "./accumulator";
import type { Written } from "./controls";

/** Long enough for a prefetcher, and short enough that the arrays stay in L1 and are safe on any stack. */
const STRIP_TRIPS = 512;
const MOST_ARRAYS = 6;
const LONGEST_INDENTED_LINE = 128;

/** Scalar expansion by strips: each temporary that ties the parts of a loop together becomes a short array. */
export interface Expansion {
  readonly accumulators: readonly Accumulator[];
  /** The loop's control within one strip. */
  readonly control: string;
  /** Puts the loop over strips round the edit of the old loop, and declares what is new. */
  wrap(edit: Edit): Edit[];
}

/** The region is the loop, and the parts make up its body. */
export function expansionOf(
  region: Region,
  loop: Written,
  parts: readonly Part[],
  enclosing: readonly Loop[],
): Expansion | undefined {
  const { program, routine } = region;
  const isC = program.language === "c";
  const body = statementsOf(parts);
  const scalars = [...assignedIn(body)].filter((scalar) => {
    const life = parts.filter(({ statements }) => mentionsIn(statements, scalar) > 0);
    return (
      life.slice(1).some(({ statements }) => readsIncoming(statements, scalar)) &&
      scalar.storage === "local" &&
      !readsIncoming(body, scalar) &&
      !mayBeReadAfter(program, routine, loop, scalar) &&
      isReplaceable(program, life, scalar, elementFor(scalar, loop))
    );
  });
  const step = constantValue(loop.step);
  if (scalars.length === 0 || scalars.length > MOST_ARRAYS || (step !== 1 && step !== -1)) return undefined;
  if (mayBeReadAfter(program, routine, loop, loop.index)) return undefined;
  // Fortran declares the arrays for the whole routine, where threads would share them.
  if (!isC && directiveIn(program, routine.span)) return undefined;
  if (sharesEnd(loop, enclosing) || obstacleToSurrounding(program, loop, enclosing)) return undefined;
  const types = scalars.map((scalar) => writtenType(program, scalar));
  const fresh = nameSupply(program, routine);
  const strip = stripOf(program, loop, STRIP_TRIPS, fresh);
  if (typeof strip === "string" || types.includes(undefined)) return undefined;
  const indices = declareStrips(program, routine, [strip]);
  if (typeof indices === "string") return undefined;

  const cased = isC ? (name: string): string => name : keywordFor(program, loop);
  const names = scalars.map(({ name }) => cased(fresh(`${name}_strip`)));
  const index = cased(loop.index.name);
  const slot = step > 0 ? `${index} - ${strip.name}` : `${strip.name} - ${index}`;
  const accumulators = scalars.map((scalar, at) => {
    return {
      scalar,
      element: elementFor(scalar, loop),
      text: names[at] + (isC ? `[${slot}]` : `(${slot} + 1)`),
    };
  });
  const arrays = names.map(
    (name, at) => `${types[at]} ${name}${isC ? `[${STRIP_TRIPS}];` : `(${STRIP_TRIPS})`}`,
  );
  const wrap = (edit: Edit): Edit[] => {
    const { open, close } = loopLines(program, loop, [strip.control], { braces: true });
    const fits =
      isC ||
      edit.text
        .split("\n")
        .every((line) => line.length < LONGEST_INDENTED_LINE - indentAt(program.text, edit.start).length);
    const before = [...open, ...(isC ? arrays.map((code) => ({ depth: 1, code })) : [])];
    const declared = isC ? [] : scalars.map((scalar, at) => declareBeside(program, scalar, arrays[at]));
    return [
      ...indices,
      ...declared,
      surround(program, loop, { before, after: close, depth: Number(fits), inside: () => [edit] }),
    ];
  };
  return { accumulators, control: controlWithin(program, strip), wrap };
}

/** For the proofs, the array has an element for every iteration. */
function elementFor({ name, type }: Scalar, { index, span }: Loop): Reference {
  const root = {
    kind: "aggregate",
    name,
    storage: "local",
    bytes: constant(STRIP_TRIPS * type.bytes),
  } as const;
  const path = [
    { kind: "subscript", index: valueOf(index), lower: constant(0), stride: constant(type.bytes) } as const,
  ];
  return { place: { root, path }, type, access: "write", text: name, name, span };
}

/** The type as the author wrote it, so that it follows their macros and kinds. */
function writtenType(program: Program, { declaration }: Scalar): string | undefined {
  if (!declaration || declaration.indirect) return undefined;
  const code = bareCode(program);
  if (program.language !== "c") {
    const line = code.slice(lineStart(code, declaration.start), lineEnd(code, declaration.start));
    return /^\s*((?:real|integer|complex|double *precision)(?: *\* *\d+| *\([^()]*\))?(?: *::|(?= +[a-z])))/i.exec(
      line,
    )?.[1];
  }
  const start = Math.max(...[";", "{", "}"].map((mark) => code.lastIndexOf(mark, declaration.start))) + 1;
  const type = /^\s*((?:\w+\s+)+)\w+\s*[=,;]/.exec(code.slice(start))?.[1];
  return type && !/auto\b/.test(type)
    ? type
        .replace(/\b(const|register)\b/g, "")
        .trim()
        .replace(/\s+/g, " ")
    : undefined;
}

function declareBeside(program: Program, { declaration }: Scalar, code: string): Edit {
  const start = lineStart(program.text, declaration?.start ?? 0);
  const indent = indentAt(program.text, start);
  return { start, end: start, text: indent + continued(program, indent, code) + newlineOf(program.text) };
}
