import type { Reference } from "../../program/expression";
import type { Edit } from "../../program/span";
import { fitted } from "../layout/fortran-lines";
import { attempt, listOf, Obstacle } from "../layout/obstacle";
import { conditionsOn, referencesIn } from "../layout/reach";
import type { Evidence, Subject, Transform, Verdict } from "../transform";
import { arrayOf, type FixedArray, isSame, type Padding, refuseOverruns } from "./arrays";
import { padInC } from "./c";
import { padInFortran } from "./fortran";
import { growthsOf } from "./growth";

/** Of a reference's misses at some level. */
const LEAST_CONFLICT_SHARE = 0.2;

function isInConflict(reference: Reference, evidence: Evidence): boolean {
  const misses = evidence.behaviourOf(reference)?.misses ?? [];
  return misses.some(({ all, conflict }) => conflict > 0 && conflict >= LEAST_CONFLICT_SHARE * all);
}

/** The struct or `COMMON` block that fixes an array's distance from its neighbours. */
const blockOf = ({ variable, member }: FixedArray): object | undefined =>
  member === undefined ? variable.within?.block : variable;

function distinctArrays(references: readonly Reference[]): FixedArray[] {
  const arrays = references.flatMap((reference) => arrayOf(reference) ?? []);
  return arrays.filter((array, at) => arrays.findIndex((other) => isSame(array, other)) === at);
}

/** Pads those of the arrays whose layout nothing can see. */
function verdictsOn({ program, routine }: Subject, paddings: readonly Padding[], what: string): Verdict[] {
  const common = { transform: "pad", scope: routine.span } as const;
  const isC = program.language === "c";
  const padded: Padding[] = [];
  const edits: Edit[] = [];
  let finished: Edit[] = [];
  const refusals: Verdict[] = [];
  for (const padding of paddings) {
    const outcome = attempt(() => {
      refuseOverruns(program, padding);
      const own = (isC ? padInC : padInFortran)(program, padding);
      return { own, all: isC ? [...edits, ...own] : fitted(program, [...edits, ...own]) };
    });
    if (outcome instanceof Obstacle) {
      const reason = `\`${padding.name}\` cannot be padded, because ${outcome.message}.`;
      if (refusals.length === 0) refusals.push({ kind: "refusal", ...common, reason });
    } else {
      padded.push(padding);
      edits.push(...outcome.own);
      finished = outcome.all;
    }
  }
  if (padded.length === 0) return refusals;
  const object = `${what} ${listOf(
    padded.map(({ name }) => name),
    "arrays",
  )}`;
  const conditions = conditionsOn(
    program,
    padded.map(({ variable }) => variable),
    padded.filter(({ member }) => member).map(({ variable }) => variable),
  );
  return [
    {
      kind: "rewrite",
      ...common,
      title: `Pad ${object}`,
      gerund: `Padding ${object}`,
      conditions,
      edits: finished,
    },
    ...refusals,
  ];
}

function consider(subject: Subject): Verdict[] {
  const { program, routine, nest, evidence } = subject;
  if (!evidence) return [];
  const references = referencesIn([nest]);
  const conflicting = references.filter((each) => isInConflict(each, evidence));
  const { lineBytes } = evidence.levels[0];
  const paddingsOf = (arrays: readonly FixedArray[], apart: boolean): Padding[] =>
    arrays
      .map((array) => ({ ...array, growths: growthsOf(array.extents, array.elementBytes, lineBytes, apart) }))
      .filter(({ growths }) => growths.some(Boolean));

  const victims = distinctArrays(conflicting);
  const rows = paddingsOf(victims, false);
  // An array that always hits may still be the one that evicts its neighbours.
  const blocks = new Set(victims.map(blockOf));
  const neighbours = distinctArrays(references).filter((each) => blockOf(each) && blocks.has(blockOf(each)));
  const gaps = neighbours.length > 1 ? paddingsOf(neighbours, true) : [];
  const leading = program.language === "c" ? "the rows of" : "the leading dimension of";
  const verdicts = [
    ...verdictsOn(subject, rows, leading),
    ...(gaps.some(({ growths }) => growths.at(-1)) ? verdictsOn(subject, gaps, "the space between") : []),
  ];
  const pointed = conflicting.find(({ place }) => place.root.kind !== "aggregate");
  if (verdicts.length > 0 || !pointed) return verdicts;
  const reason = `\`${pointed.name}\` cannot be padded here, because its layout is set where it is allocated or passed in.`;
  return [{ kind: "refusal", transform: "pad", reason, scope: routine.span }];
}

export const pad: Transform = { name: "pad", consider };
