import { InputError } from "../../runtime/errors";
import type { Geometry } from "../parameters";

export interface Shape {
  readonly sets: number;
  readonly ways: number;
}

/** A level's sets and ways in a hierarchy that keeps coherence on one size of line. It keeps its capacity. */
export function shapeWithLine(name: string, { bytes, ways }: Geometry, lineBytes: number): Shape {
  const sets = bytes / lineBytes / ways;
  if (Number.isInteger(sets)) return { sets: sets | 0, ways: ways | 0 };
  throw new InputError(`all levels use ${lineBytes} B lines, and ${name} holds no whole sets of those`);
}

/** Says so, if `shapeWithLine` changed the line of any of these levels. */
export const commonLineNotes = (levels: readonly Geometry[], lineBytes: number): string[] =>
  levels.some((level) => level.lineBytes !== lineBytes)
    ? [`Every level is given ${lineBytes} B lines, since coherence needs one size.`]
    : [];
