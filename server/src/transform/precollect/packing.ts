import { constantValue } from "../../program/arithmetic";
import type { Program, Routine } from "../../program/program";
import { bracketed, offsetBy } from "../edit/operands";
import type { Written } from "../interchange/controls";
import { type Strip, controlWithin, writtenBounds } from "../tile/strip";
import type { Gathering, Run } from "./runs";

/** All that the printers need to write a gather. */
export interface Packing {
  readonly program: Program;
  readonly routine: Routine;
  readonly gathering: Gathering;
  readonly buffers: readonly Buffer[];
  /** Cuts the first moving loop, so that the buffers hold one strip at a time. */
  readonly strip?: Strip & { readonly trips: number };
  readonly onStack: boolean;
}

export interface Buffer {
  readonly name: string;
  readonly run: Run;
}

/** How many elements a buffer needs beyond the trips of the innermost loop. */
export const overhangOf = (run: Run): number => run[run.length - 1].ahead;

export const signOf = ({ step }: Written): number => Math.sign(constantValue(step) ?? 1);

/** The first value and the limit of a loop, within the present strip. */
export const boundsOf = ({ program, strip }: Packing, loop: Written): string[] =>
  strip?.loop === loop ? [strip.first, strip.limit] : writtenBounds(program, loop);

/** Code in a form that can be added to or multiplied. */
export function operand({ program, routine, strip }: Packing, code: string): string {
  return code === strip?.first || code === strip?.limit ? code : bracketed(program, routine, code);
}

/** The bounds of a moving loop in the copy into one buffer. */
export function copyBounds(packing: Packing, loop: Written, { run }: Buffer): string[] {
  const [first, limit] = boundsOf(packing, loop);
  const more = loop === packing.gathering.moving.at(-1) ? overhangOf(run) * signOf(loop) : 0;
  return [
    first,
    more ? offsetBy(packing.program.language === "c" ? operand(packing, limit) : limit, more) : limit,
  ];
}

export function copyControls(packing: Packing, buffer: Buffer): string[] {
  return packing.gathering.moving.map((loop) => {
    const [first, limit] = copyBounds(packing, loop, buffer);
    return controlWithin(packing.program, { loop, first, limit });
  });
}

/** Tests that every loop round the reads runs at all, leaving out what is plain to see. */
export function entryTests(packing: Packing, fortranOperators = false): string[] {
  const { program, gathering, buffers, strip, onStack } = packing;
  const selfGuarded = onStack && buffers.every(({ run }) => overhangOf(run) === 0);
  const tests = gathering.loops.flatMap((loop) => {
    if (loop === strip?.loop || (selfGuarded && loop === gathering.loops.at(-1))) return [];
    const [first, limit] = writtenBounds(program, loop);
    const trips = ((constantValue(loop.last) ?? NaN) - (constantValue(loop.first) ?? NaN)) * signOf(loop);
    if (/^\d+$/.test(first + limit) && trips >= 0) return [];
    const inclusive = loop.syntax.comparison?.endsWith("=") ?? true;
    const operator = (signOf(loop) > 0 ? ">" : "<") + (inclusive ? "=" : "");
    const spelled = fortranOperators ? (signOf(loop) > 0 ? ".ge." : ".le.") : operator;
    return [`${limit} ${spelled} ${program.language === "c" ? operand(packing, first) : first}`];
  });
  return [...new Set(tests)];
}
