import type { Loop, Program } from "../../program/program";
import type { Edit } from "../../program/span";
import type { Region } from "../dependence/region";
import { inCaseOf, newIndices } from "../edit/fortran";
import {
  codeOf,
  continued,
  indentAt,
  lineEnd,
  lineStart,
  newlineOf,
  replaceCode,
  replaceLines,
} from "../edit/lines";
import type { Band } from "./band";
import { type Written, isWritten, obstacleAround, obstacleToMoving } from "./controls";
import { isRectangular } from "./legality";
import { scalarise } from "./section";
import { triangularControls } from "./triangle";

/** Lines shorter than this can be indented once more without passing the last column of free form. */
const ROOMY_LINE = 110;

/** The edits that put a band in a new order, or why there are none. */
export function editsFor(region: Region, band: Band, order: readonly Loop[]): Edit[] | string {
  const { program, routine } = region;
  const { loops, enclosing } = band;
  if (loops.every(isWritten)) {
    const controls = controlsFor(region, band, order);
    return typeof controls === "string" ? controls : placeControls(program, loops, controls);
  }
  return (
    obstacleAround(enclosing) ??
    obstacleToMoving(program, routine, loops.filter(isWritten)) ??
    ((isRectangular(loops) && openSection(region, band, order)) ||
      "the array statement cannot be written as plain loops")
  );
}

/** The controls of a band of written loops in a new order, or why there are none. */
export function controlsFor(region: Region, band: Band, order: readonly Loop[]): string[] | string {
  const { program, routine } = region;
  const [loops, wanted] = [band.loops.filter(isWritten), order.filter(isWritten)];
  const obstacle = obstacleAround(band.enclosing) ?? obstacleToMoving(program, routine, loops);
  if (obstacle) return obstacle;
  if (isRectangular(loops)) return wanted.map((loop) => controlOf(program, loop));
  return triangularControls(region, loops, wanted) ?? "the loops' new bounds cannot be written plainly";
}

const controlOf = (program: Program, { syntax }: Written): string => codeOf(program, syntax.control) ?? "";

export function placeControls(
  program: Program,
  loops: readonly Written[],
  controls: readonly string[],
  indent = "",
): Edit[] {
  return loops.flatMap((loop, at) =>
    controls[at] === controlOf(program, loop)
      ? []
      : [replaceCode(program, loop.syntax.control, controls[at], indent)],
  );
}

/** Spells out the loops that an array statement hides. The new `do` lines go round the old ones. */
function openSection(
  { program, routine }: Region,
  { loops, enclosing }: Band,
  order: readonly Loop[],
): Edit[] | undefined {
  const { text } = program;
  const written = loops.filter(isWritten);
  const implied = loops.filter((loop) => !isWritten(loop));
  const { body } = loops[loops.length - 1];
  const [{ span, syntax, index }, [store]] = [written[0], body];
  if (body.length !== 1 || store.kind !== "store") return undefined;
  const [top, bottom] = [lineStart(text, span.start), lineEnd(text, span.end)];
  const alone = !text.slice(top, span.start).trim() && /^\s*(!|$)/.test(text.slice(span.end, bottom));
  const sharesEnd =
    syntax.label && enclosing.some((loop) => isWritten(loop) && loop.syntax.label === syntax.label);
  if (!alone || sharesEnd || text.slice(top, bottom).includes(";")) return undefined;

  const declared = newIndices(program, routine, index, implied.length);
  const names = new Map(implied.toReversed().map((loop, at) => [loop, declared?.names[at] ?? ""]));
  const element = declared && scalarise(program, store, names);
  if (!element) return undefined;
  const { statement } = element;

  const controls = order.map((loop) =>
    isWritten(loop) ? controlOf(program, loop) : (element.controls.get(loop) ?? ""),
  );
  const lines = text.slice(top, bottom).split("\n");
  const outer = indentAt(text, span.start);
  const movable = program.language === "fortran-free" && lines.every((line) => line.length < ROOMY_LINE);
  const step = movable ? indentAt(text, loops[1].span.start).slice(outer.length).slice(0, 4) : "";
  const indent = step.repeat(implied.length);
  const keyword = (word: string): string =>
    inCaseOf(text.slice(syntax.header.start, syntax.control.start), word);
  const closing = /enddo/i.test(text.slice(top, bottom)) ? "enddo" : "end do";
  const newline = newlineOf(text);
  const margins = implied.map((_, at) => outer + step.repeat(at));
  const headers = margins.map(
    (margin, at) => margin + continued(program, margin, `${keyword("do")} ${controls[at]}`) + newline,
  );
  const ends = margins.toReversed().map((margin) => newline + margin + keyword(closing));

  const edits = [
    ...placeControls(program, written, controls.slice(implied.length), indent),
    ...replaceLines(program, store.span, statement, indent),
  ];
  let start = top;
  for (const line of lines) {
    const replaced = edits.some((edit) => edit.start < start && start <= edit.end);
    const added =
      (start === top ? headers.join("") : "") + (line.trim() && !line.startsWith("#") ? indent : "");
    if (added && !replaced) edits.push({ start, end: start, text: added });
    start += line.length + 1;
  }
  return joinTouching([...declared.edits, ...edits, { start: bottom, end: bottom, text: ends.join("") }]);
}

/** Editors disagree on the order of edits that start at one offset. */
export function joinTouching(edits: readonly Edit[]): Edit[] {
  const joined: Edit[] = [];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    const last = joined.at(-1);
    if (last?.end === edit.start)
      joined[joined.length - 1] = { ...last, end: edit.end, text: last.text + edit.text };
    else joined.push(edit);
  }
  return joined;
}
