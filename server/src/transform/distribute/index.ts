import type { Loop, Statement } from "../../program/program";
import { childrenOf, referencesOf, statementsIn } from "../../program/walk";
import { byteOffset } from "../dependence/location";
import { atomsOf, keyOf, shifted } from "../dependence/polynomial";
import { type Access, Region } from "../dependence/region";
import { loopsIn } from "../dependence/syntax";
import { type Written, isWritten, obstacleAround } from "../interchange/controls";
import { considerMixed } from "../interchange/imperfect";
import type { Evidence, Subject, Transform, Verdict } from "../transform";
import { judgeCuts } from "./cuts";
import { type Part, partsOf, statementsOf } from "./parts";
import { asOneStatement, printPieces } from "./pieces";

/** Splits a loop whose statements walk more arrays than a set has ways, or walk them in different orders. */
export const distribute: Transform = {
  name: "distribute",
  consider: (subject) => [...considerIn(subject, [subject.nest], []), ...considerMixed(subject)],
};

function considerIn(subject: Subject, body: readonly Statement[], enclosing: readonly Loop[]): Verdict[] {
  return body.flatMap((statement) => {
    if (statement.kind !== "loop") return considerIn(subject, childrenOf(statement), enclosing);
    if (loopsIn(statement.body).length > 0)
      return considerIn(subject, statement.body, [...enclosing, statement]);
    const { evidence } = subject;
    return evidence &&
      isWritten(statement) &&
      statement.body.length > 1 &&
      suffersConflicts(evidence, statement)
      ? considerCrowded(subject, evidence, statement, enclosing)
      : [];
  });
}

function suffersConflicts(evidence: Evidence, { body }: Loop): boolean {
  return statementsIn(body)
    .flatMap(referencesOf)
    .some((reference) =>
      evidence.behaviourOf(reference)?.misses.some(({ all, conflict }) => 2 * conflict > all),
    );
}

/** Equal for accesses that move through one line together. Nothing for one that stands still. */
function streamOf({ location, reference }: Access, index: string, lineBytes: number): string | undefined {
  if (!location) return reference.text;
  const offset = byteOffset(location.moves);
  if (![...offset.keys()].flatMap(atomsOf).includes(index)) return undefined;
  const fixed = offset.get("") ?? 0;
  return `${reference.name} ${keyOf(shifted(offset, -fixed))} ${Math.round(fixed / lineBytes)}`;
}

function considerCrowded(
  { program, routine }: Subject,
  { levels: [{ ways, lineBytes }] }: Evidence,
  loop: Written,
  enclosing: readonly Loop[],
): Verdict[] {
  const region = new Region(program, routine, [loop]);
  const streamsIn = (body: readonly Statement[]): number => {
    const statements = new Set(statementsIn(body));
    const own = region.accesses.filter(({ statement }) => statements.has(statement));
    return new Set(own.flatMap((each) => streamOf(each, region.indices.get(loop) ?? "", lineBytes) ?? []))
      .size;
  };
  if (streamsIn(loop.body) <= ways) return [];
  const [name, scope] = [`the loop over \`${loop.index.name}\``, loop.span];
  const refuse = (obstacle: string): Verdict[] => [
    {
      kind: "refusal",
      transform: "distribute",
      reason: `Splitting ${name} is not offered, because ${obstacle}.`,
      scope,
    },
  ];
  const parts = obstacleAround(enclosing) ?? partsOf(program, routine, [loop]);
  if (typeof parts === "string") return refuse(parts);
  if (parts.length < 2) return [];
  const { legality, obstacleAt } = judgeCuts(region, [loop], parts);
  if (!legality.conditions) return refuse(legality.obstacle);

  const cuts = parts.flatMap((_, at) => (at === 0 || !obstacleAt(at) ? [at] : []));
  const groups: Part[][] = [];
  for (const [at, cut] of cuts.entries()) {
    const [last, next] = [groups.at(-1), parts.slice(cut, cuts[at + 1])];
    if (last && streamsIn(statementsOf([...last, ...next])) <= ways) last.push(...next);
    else groups.push(next);
  }
  if (groups.length < 2) return refuse(obstacleAt(1) ?? "its statements belong together");
  const pieces = groups.map((group) => ({ parts: group }));
  return [
    {
      kind: "rewrite",
      transform: "distribute",
      title: `Split ${name} into ${groups.length} loops`,
      gerund: `Splitting ${name}`,
      conditions: legality.conditions,
      edits: [asOneStatement(program, printPieces(program, [loop], pieces))],
      scope,
    },
  ];
}
