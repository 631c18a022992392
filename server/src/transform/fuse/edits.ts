import type { Loop, Program } from "../../program/program";
import type { Edit } from "../../program/span";
import { referencesOf, statementsIn } from "../../program/walk";
import type { Region } from "../dependence/region";
import { assignedIn, readIn } from "../dependence/syntax";
import { declaredBy, skipsRest } from "../distribute/cuts";
import { type Part, partsOf, statementsOf } from "../distribute/parts";
import { plainDo } from "../distribute/pieces";
import { fitted, isSpelledOut } from "../distribute/renaming";
import { commentsIn, directiveIn, edited, occurrencesOf, pastComment } from "../distribute/source";
import { codeOf, holdsConditionalCode, indentAt, newlineOf } from "../edit/lines";
import { isWritten } from "../interchange/controls";
import type { Pair } from "./legality";

/** The edit that moves the second body to the end of the first, or why there is none. */
export function fusedText(region: Region, pair: Pair, enclosing: readonly Loop[]): Edit | string {
  const { program, routine } = region;
  const { first, second } = pair;
  const scope = { start: first[0].span.start, end: second[0].span.end };
  if (holdsConditionalCode(program, scope)) return "the loops hold code that is compiled conditionally";
  const directive = directiveIn(program, scope);
  if (directive) return `the loops hold \`${directive}\``;
  const [kept, moved] = [partsOf(program, routine, first), partsOf(program, routine, second)];
  if (typeof kept === "string") return kept;
  if (typeof moved === "string") return moved;

  const { label } = second[0].syntax;
  if (label && enclosing.some((loop) => isWritten(loop) && loop.syntax.label === label))
    return `the label ${label} also ends an outer loop`;
  if (second.some(({ syntax }) => syntax.label ?? syntax.constructName) && skipsRest(statementsOf(moved)))
    return "a jump may name the second loop";
  const renamings = renamingsOf(region, pair, kept, moved);
  return typeof renamings === "string" ? renamings : print(program, pair, kept, moved, renamings);
}

/** Gives the second body the first nest's indices, unless a name in it would change its meaning. */
function renamingsOf(region: Region, { first, second }: Pair, kept: Part[], moved: Part[]): Edit[] | string {
  const { program } = region;
  const body = statementsOf(moved);
  const used = [...assignedIn(body), ...readIn(body), ...statementsIn(body).flatMap(referencesOf)];
  const isUsed = (name: string): boolean =>
    used.some((each) => each.name === name) ||
    moved.some(({ code }) => occurrencesOf(program, name, code).length > 0);
  const indices = first.map(({ index }) => index);
  const arriving = indices.filter(({ name }) => !second.some(({ index }) => index.name === name));
  const clash = [...declaredBy(region, kept), ...arriving].find(({ name }) => isUsed(name));
  if (clash) return `the name \`${clash.name}\` would have two meanings`;

  const renamed = second.flatMap(({ index }, at) =>
    index.name === indices[at].name ? [] : [{ index, name: indices[at].name }],
  );
  const hidden = renamed.find(({ index }) => !moved.every((part) => isSpelledOut(program, part, index)));
  if (hidden) return `not every use of \`${hidden.index.name}\` can be renamed`;
  return moved.flatMap((part) => {
    const replacements = renamed.flatMap(({ index, name }) =>
      occurrencesOf(program, index.name, part.code).map((span) => ({ ...span, text: name })),
    );
    return fitted(program, part, replacements);
  });
}

function print(
  program: Program,
  { first, second }: Pair,
  kept: Part[],
  moved: Part[],
  renamings: Edit[],
): Edit {
  const { text, language } = program;
  const newline = newlineOf(text);
  const { syntax, span } = first[first.length - 1];
  const margin = indentAt(text, span.start);
  const onItsLine = (code: string, indent: string): string =>
    /^\r?\n/.test(code) || !code ? code : newline + indent + code.trimStart();
  const hangs = !text.slice(span.start, kept[0].code.start).includes("\n");
  const indent = hangs ? margin + (margin.includes("\t") ? "\t" : "  ") : indentAt(text, kept[0].code.start);
  const comments = (start: number, end: number): string =>
    commentsIn(program, { start, end })
      .map((comment) => newline + (/^[!/]/.test(comment) ? indent : "") + comment)
      .join("");
  const textOf = (parts: Part[]): string =>
    onItsLine(parts.map((part) => edited(program, part.text, renamings)).join(""), indent);

  const [start, opened, closed] = [first[0].span.start, kept[0].text.start, kept[kept.length - 1].text.end];
  const [middle, end] = [first, second].map(([loop]) => pastComment(program, loop.span.end));
  const body =
    textOf(kept) +
    comments(middle, moved[0].text.start) +
    textOf(moved) +
    comments(moved[moved.length - 1].text.end, end);
  const [head, tail] = [text.slice(start, opened), text.slice(closed, middle)];
  // A `//` comment that now comes last would swallow code that shares the second loop's last line.
  const whole = (code: string): Edit => {
    const swallows = /\/\/.*$/.test(code) && /^[ \t]*\S/.test(text.slice(end)) && language === "c";
    return { start, end, text: code + (swallows ? newline : "") };
  };
  if (language !== "c") {
    const endsOnStatement = syntax.end !== undefined && syntax.end.start < closed;
    const controls = first.map((loop) => codeOf(program, loop.syntax.control) ?? "");
    return endsOnStatement
      ? whole(plainDo(program, first, controls, comments(start, opened) + body + comments(closed, middle)))
      : whole(head + body + tail);
  }
  if (text[syntax.body.start] === "{") return whole(head + body + onItsLine(tail, margin));
  const braced = `${text.slice(start, syntax.header.end)} {${text.slice(syntax.header.end, opened)}`;
  return whole(`${braced}${body}${newline}${margin}}${tail}`);
}
