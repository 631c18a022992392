import type { Statement } from "../../../program/program";
import { statementsIn } from "../../../program/walk";
import type { Line } from "../text/lines";
import { assignmentIn, group, type Piece, slice, split, whole } from "../text/piece";

export interface Entry {
  readonly name: string;
  readonly dummies: readonly Piece[];
  /** The name of the label that marks it among the statements. */
  readonly label: string;
}

export function entryOn(line: Line): Entry | undefined {
  const match = /^entry +([a-z][\w$]*)/.exec(line.text);
  if (!match || assignmentIn(whole(line))) return undefined;
  const list = group(slice(whole(line), match[0].length))?.[0];
  return { name: match[1], dummies: list ? split(list) : [], label: `entry ${match[1]}` };
}

export interface Segment {
  /** Absent in the first, which the routine's own name leads to. */
  readonly entry?: Entry;
  readonly body: Statement[];
}

const endsAll = (statement?: Statement): boolean =>
  statement?.kind === "jump" && (statement.to === "return" || statement.to === "stop");

function keepsItsJumps(body: readonly Statement[]): boolean {
  const statements = statementsIn(body);
  const labels = new Set(statements.flatMap((each) => (each.kind === "label" ? [each.name] : [])));
  return statements.every((each) => each.kind !== "jump" || !each.label || labels.has(each.label));
}

/** Cuts a body at each `ENTRY` that the code before it cannot reach. Any other stays a label. */
export function segmentsOf(body: Statement[], entries: readonly Entry[]): Segment[] {
  if (entries.length === 0) return [{ body }];
  const segments: Segment[] = [{ body: [] }];
  for (const [at, statement] of body.entries()) {
    const entry = statement.kind === "label" && entries.find(({ label }) => label === statement.name);
    if (entry && endsAll(body[at - 1])) segments.push({ entry, body: [] });
    segments[segments.length - 1].body.push(statement);
  }
  return segments.every((segment) => keepsItsJumps(segment.body)) ? segments : [{ body }];
}
