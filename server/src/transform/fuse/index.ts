import type { Loop, Statement } from "../../program/program";
import { childrenOf, referencesOf, statementsIn } from "../../program/walk";
import { Region, baseOf, sameRoot } from "../dependence/region";
import { codeBetween } from "../distribute/source";
import { chainFrom } from "../interchange/band";
import { type Written, isWritten, obstacleAround } from "../interchange/controls";
import type { Subject, Transform, Verdict } from "../transform";
import { fusedText } from "./edits";
import { judgeFusion, matchingLevels } from "./legality";

/** Of a reference's accesses: below this, what it fetches again is not worth a trial. */
const LEAST_MISS_SHARE = 1 / 256;

/** Joins adjacent loops with the same bounds, so that the second finds in the cache what the first brought in. */
export const fuse: Transform = {
  name: "fuse",
  consider: (subject) => considerIn(subject, subject.routine.body, []),
};

/** The nest with the loop after it, and the neighbours inside the nest. */
function considerIn(subject: Subject, body: readonly Statement[], enclosing: readonly Loop[]): Verdict[] {
  return body.flatMap((statement, at) => {
    if (statement.kind !== "loop") return considerIn(subject, childrenOf(statement), enclosing);
    if (enclosing.length === 0 && statement !== subject.nest) return [];
    const next = body.at(at + 1);
    return [
      ...(next?.kind === "loop" ? considerPair(subject, statement, next, enclosing) : []),
      ...considerIn(subject, statement.body, [...enclosing, statement]),
    ];
  });
}

function writtenChain(loop: Loop): Written[] {
  const loops = chainFrom(loop);
  const implied = loops.findIndex((each) => !isWritten(each));
  return loops.slice(0, implied < 0 ? undefined : implied).filter(isWritten);
}

function fetchesAgain({ evidence }: Subject, first: Loop, second: Loop): boolean {
  const [earlier, later] = [first, second].map(({ body }) => statementsIn(body).flatMap(referencesOf));
  return later.some((reference) => {
    const seen = evidence?.behaviourOf(reference);
    const misses = !evidence || (seen && seen.misses[0].all > LEAST_MISS_SHARE * seen.accesses);
    return misses && earlier.some(({ place }) => sameRoot(baseOf(place), baseOf(reference.place)));
  });
}

function considerPair(subject: Subject, loop: Loop, next: Loop, enclosing: readonly Loop[]): Verdict[] {
  const { program, routine } = subject;
  const adjacent = loop.span.end <= next.span.start && !codeBetween(program, loop.span.end, next.span.start);
  if (!adjacent || !fetchesAgain(subject, loop, next)) return [];
  const region = new Region(program, routine, [loop, next]);
  const [first, second] = [loop, next].map(writtenChain);
  const scope = { start: loop.span.start, end: next.span.end };
  let refusal: Verdict | undefined;
  for (let depth = matchingLevels(region, { first, second }); depth > 0; depth--) {
    const pair = { first: first.slice(0, depth), second: second.slice(0, depth) };
    const loops = `the two loops over ${pair.first.map(({ index }) => `\`${index.name}\``).join(" and ")}`;
    const { obstacle, conditions = [] } = judgeFusion(region, pair);
    const edit = obstacle ?? obstacleAround(enclosing) ?? fusedText(region, pair, enclosing);
    const [title, gerund] = [`Fuse ${loops}`, `Fusing ${loops}`];
    if (typeof edit !== "string")
      return [{ kind: "rewrite", transform: "fuse", title, gerund, conditions, edits: [edit], scope }];
    refusal = {
      kind: "refusal",
      transform: "fuse",
      reason: `${gerund} is not offered, because ${edit}.`,
      scope,
    };
  }
  return refusal ? [refusal] : [];
}
