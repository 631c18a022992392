import type { Reference } from "../../program/expression";
import type { Program } from "../../program/program";
import type { Edit, Span } from "../../program/span";
import { baseOf } from "../dependence/region";
import { assignedIn, sameType } from "../dependence/syntax";
import { holdsConditionalCode, codeOf, indentAt, lineEnd, lineStart, newlineOf } from "../edit/lines";
import { offsetBy } from "../edit/operands";
import { type Line, standsAlone, surround } from "../edit/surround";
import { type Written, isWritten } from "../interchange/controls";
import { loopLines, narrow } from "../tile/strip";
import {
  type Buffer,
  type Packing,
  boundsOf,
  copyControls,
  entryTests,
  operand,
  overhangOf,
  signOf,
} from "./packing";

const TYPES: Partial<Record<string, string>> = {
  real4: "float",
  real8: "double",
  real16: "long double",
  complex8: "float _Complex",
  complex16: "double _Complex",
  integer1: "signed char",
  integer2: "short",
  integer4: "int",
  integer8: "long long",
  unsigned1: "unsigned char",
  unsigned2: "unsigned short",
  unsigned4: "unsigned",
  unsigned8: "unsigned long long",
};

/** Names from <stdlib.h> that programs without it often use for their own ends. */
const LIBRARY_NAMES =
  /^(abort|l*abs|ato[fil]|bsearch|[cm]alloc|l*div|[dlm]rand48|exit|free|getenv|qsort|s?rand(om)?|realloc|select|system)$/;

/** A loop that starts this near 0 indexes its buffer directly. */
const MOST_UNUSED = 16;

/** The edits of a gather in C, or why there are none. */
export function printC(packing: Packing): Edit[] | string {
  const { program, gathering, buffers, strip, onStack } = packing;
  const [reuse] = gathering.loops;
  const types = buffers.map(({ run }) => typeOf(packing, run[0].access.reference));
  if (types.includes(undefined)) return "the type of the elements cannot be named";
  const includes = onStack ? [] : includeAllocator(program);
  if (!includes) return "`malloc` cannot be declared in this file";

  const tests = entryTests(packing).join(" && ");
  const parent = gathering.enclosing.at(-1);
  const isWholeBody =
    !strip &&
    parent &&
    isWritten(parent) &&
    !parent.syntax.header.indirect &&
    standsAlone(program, reuse) &&
    parent.syntax.body.start === reuse.span.start &&
    parent.syntax.body.end === reuse.span.end;
  const opensBlock =
    !strip &&
    parent &&
    isWritten(parent) &&
    /^\{\s*$/.test(program.text.slice(parent.syntax.body.start, reuse.span.start));
  const depth = isWholeBody || opensBlock ? 0 : 1;
  const frame = strip
    ? loopLines(program, reuse, [strip.control], { braces: true })
    : { open: depth ? [{ depth: 0, code: "{" }] : [], close: depth ? [{ depth: 0, code: "}" }] : [] };

  const gathers = buffers.flatMap((buffer, at): Line[] => {
    const { name, run } = buffer;
    const extents = gathering.moving.map((loop) => extentOf(packing, loop, buffer));
    const factors = extents.map((each) => factor(packing, each));
    const allocation = `malloc(sizeof *${name} * ${factors.join(" * ")})`;
    const declaration = onStack
      ? `${types[at]} ${name}[${extents.length > 1 ? factors.join(" * ") : extents[0]}];`
      : `${types[at]} *${name} = ${tests ? `${tests} ? ${allocation} : NULL` : allocation};`;
    const guard = onStack ? tests : name;
    const inner = depth + Number(guard !== "");
    return [
      { depth, code: declaration },
      ...(guard ? [{ depth, code: `if (${guard})` }] : []),
      ...loopLines(program, reuse, copyControls(packing, buffer), { depth: inner }).open,
      {
        depth: inner + extents.length,
        code: `${elementOf(packing, buffer, 0)} = ${codeOf(program, run[0].access.reference.span)};`,
      },
    ];
  });
  const uses = buffers.flatMap((buffer) =>
    buffer.run.map(({ access: { reference }, ahead }) => {
      const element = elementOf(packing, buffer, ahead);
      const text = onStack ? element : `(${buffer.name} ? ${element} : ${codeOf(program, reference.span)})`;
      return { start: reference.span.start, end: reference.span.end, text };
    }),
  );
  const edit = surround(program, reuse, {
    before: [...frame.open, ...gathers],
    after: [
      ...(onStack ? [] : buffers.map(({ name }) => ({ depth, code: `free(${name});` }))),
      ...frame.close,
    ],
    depth,
    inside: (indent) => [...uses, ...(strip ? [narrow(program, strip, indent)] : [])],
  });
  if (!isWholeBody) return [...includes, edit];
  const { end } = parent.syntax.header;
  const closing = `${newlineOf(program.text)}${indentAt(program.text, parent.span.start)}}`;
  return [...includes, { start: end, end, text: " {" }, { ...edit, text: edit.text + closing }];
}

const factor = (packing: Packing, code: string): string =>
  /^\([^()]*\)$/.test(code) ? code : operand(packing, code);

/** The value of the index that is stored first. */
function originOf(packing: Packing, loop: Written): string {
  const [first] = boundsOf(packing, loop);
  return signOf(loop) > 0 && /^\d+$/.test(first) && Number(first) <= MOST_UNUSED
    ? "0"
    : operand(packing, first);
}

/** How far the loop has come when its index is `value`. */
function distanceTo(packing: Packing, loop: Written, value: string): string {
  const origin = originOf(packing, loop);
  const [high, low] = signOf(loop) > 0 ? [value, origin] : [origin, value];
  return low === "0" ? high : `${high} - ${low}`;
}

function extentOf(packing: Packing, loop: Written, { run }: Buffer): string {
  const { strip, gathering } = packing;
  const overhang = loop === gathering.moving.at(-1) ? overhangOf(run) : 0;
  if (strip?.loop === loop) return String(strip.trips + overhang);
  const limit = operand(packing, boundsOf(packing, loop)[1]);
  return offsetBy(distanceTo(packing, loop, limit), overhang + Number(loop.syntax.comparison?.endsWith("=")));
}

function elementOf(packing: Packing, buffer: Buffer, ahead: number): string {
  const { moving } = packing.gathering;
  const positions = moving.map((loop) => distanceTo(packing, loop, loop.index.name));
  const column = offsetBy(positions[positions.length - 1], ahead);
  if (moving.length === 1) return `${buffer.name}[${column}]`;
  const row = `${packing.onStack ? "" : "(size_t)"}${factor(packing, positions[0])}`;
  const length = factor(packing, extentOf(packing, moving[1], buffer));
  return `${buffer.name}[${row} * ${length} + ${column.includes("-") ? `(${column})` : column}]`;
}

/** Prefers the author's own name for the type, so that the buffer follows when that is redefined. */
function typeOf({ program: { text }, routine }: Packing, { type, place }: Reference): string | undefined {
  const plain = TYPES[type.kind + type.bytes];
  // A bit-field is promoted otherwise than its declared type.
  if (place.path.some(({ kind }) => kind === "field"))
    return /real|complex/.test(type.kind) ? plain : undefined;
  let root = baseOf(place);
  while (root.kind === "load") root = baseOf(root.reference.place);
  const { declaration } = root.kind === "aggregate" ? root : root.kind === "variable" ? root.variable : {};
  if (!declaration) return plain;
  const leadOf = ({ start }: Span): string =>
    text.slice(lineStart(text, start), start).replace(/.*[;{}]/, "");
  // A name from a header is known by the scalars that it declares.
  const peers = [...routine.parameters, ...assignedIn(routine.body)].flatMap((each) =>
    each.declaration && sameType(each.type, type)
      ? (/(\w+)[ \t]+$/.exec(leadOf(each.declaration))?.[1] ?? [])
      : [],
  );
  const word = (leadOf(declaration).match(/\w+/g) ?? [])
    .filter((each) => !/^(char|short|int|long|(un)?signed|float|double|const|_?[cC]omplex)$/.test(each))
    .findLast(
      (each) =>
        peers.includes(each) ||
        new RegExp(
          `\\btypedef\\s+${plain}\\s+${each}\\s*;|#\\s*define\\s+${each}\\s+${plain}\\s*$`,
          "m",
        ).test(text),
    );
  return word ?? plain;
}

/** Nothing if <stdlib.h> is missing and cannot be added. */
function includeAllocator(program: Program): Edit[] | undefined {
  const { text, routines, globals } = program;
  if (/\b(malloc|free)\b(?!\s*\()/.test(text.replace(/\/\/.*|\/\*[^]*?\*\/|".*"|<.*\.h>/g, "")))
    return undefined;
  const own = routines.find(({ included }) => !included);
  const head = text
    .slice(0, own?.span.start)
    .replace(/\/\*[^]*?\*\//g, (comment) => comment.replace(/[^\n]/g, " "));
  const includes = [...head.matchAll(/^[ \t]*#\s*include\s*<(.*)>/gm)];
  if (includes.some((match) => match[1] === "stdlib.h")) return [];
  if ([...routines, ...globals].some(({ name }) => LIBRARY_NAMES.test(name))) return undefined;
  const newline = newlineOf(text);
  const [first] = includes;
  if (!first) return [{ start: 0, end: 0, text: `#include <stdlib.h>${newline}` }];
  // Feature macros stand before the first include, and must go on doing so.
  const plainHead = { ...program, text: `\n${head.replace(/#\s*(define|undef|include)/g, "")}` };
  if (holdsConditionalCode(plainHead, { start: 0, end: first.index })) return undefined;
  const end = lineEnd(text, first.index);
  return /\/\*(?!.*\*\/)/.test(text.slice(first.index, end))
    ? undefined
    : [{ start: end, end, text: `${newline}#include <stdlib.h>` }];
}
