import type { Loop, Statement } from "../../program/program";
import type { Edit, Span } from "../../program/span";
import { Region } from "../dependence/region";
import { judgeCuts } from "../distribute/cuts";
import { type Part, joinRuns, partsOf, statementsOf } from "../distribute/parts";
import { asOneStatement, copiesOf, printPieces, withReplaced } from "../distribute/pieces";
import { isSpelledOut } from "../distribute/renaming";
import { codeOf } from "../edit/lines";
import type { Condition, Subject, TransformName, Verdict } from "../transform";
import { type Accumulator, accumulatorsIn, inElements } from "./accumulator";
import { type Written, obstacleAround } from "./controls";
import { joinTouching } from "./edits";
import { expansionOf } from "./expansion";
import { type Plan, type Study, planSplit } from "./plan";
import { sweepOf } from "./sweep";
import { undeclare } from "./unused";
import { wording } from "./wording";

/** A statement that would be walked better in another order of the loops round it and in it. */
export interface Wish {
  readonly span: Span;
  readonly band: readonly Loop[];
  readonly order: readonly Loop[];
}

/** Perfectly nested loops whose body has several statements. */
export interface Site {
  readonly loops: readonly Written[];
  readonly body: readonly Statement[];
  readonly enclosing: readonly Loop[];
}

/** Splits the site's loops round the statements that wish it, and reorders the copies. */
export function considerSplit(
  { program, routine }: Subject,
  { loops, enclosing }: Site,
  wishes: readonly Wish[],
  transform: TransformName,
): Verdict[] {
  if (wishes.length === 0) return [];
  const [{ span: scope, index }] = loops;
  const refuse = (obstacle: string): Verdict[] => {
    const reason = `${wording(wishes[0].band, wishes[0].order).gerund} is not offered, because ${obstacle}.`;
    return [{ kind: "refusal", transform, reason, scope }];
  };

  const single = obstacleAround(enclosing) ?? partsOf(program, routine, loops);
  if (typeof single === "string") return refuse(single);
  const isWanted = ({ statements }: Part): boolean =>
    statements.every((statement) => wishes.some(({ span }) => span === statement.span));
  const written = transform === "distribute" ? joinRuns(single, isWanted) : single;
  const wanted = written.flatMap((part, at) => (isWanted(part) ? [at] : []));
  if (wanted.length === 0) return refuse("the inner loop's header does more than count");

  const studyWith = (replaced: readonly Accumulator[]): Study & { edits: Edit[] } => {
    const { parts, edits } = inElements(program, written, replaced);
    const copies = copiesOf(loops, statementsOf(parts));
    const region = new Region(program, withReplaced(routine, loops[0], [copies[0]]), [copies[0]]);
    return { region, loops: copies, enclosing, parts, cuts: judgeCuts(region, copies, parts), edits };
  };
  const offer = (plan: Plan, means: string, replaced: readonly Accumulator[], edits: Edit[]): Verdict[] => {
    const { title, gerund } = wording(plan.main.loops, plan.main.order);
    const unused = undeclare(
      program,
      routine,
      replaced.map(({ scalar }) => scalar),
      scope,
    );
    const { conditions = [] } = plan.legality;
    return [
      {
        kind: "rewrite",
        transform,
        title: `${title}, ${means}`,
        gerund,
        conditions,
        edits: joinTouching([...edits, ...unused]),
        scope,
      },
    ];
  };
  const print = (plan: Plan, edits: Edit[]): Edit =>
    printPieces(program, loops, plan.pieces, [...edits, ...plan.edits]);

  const original = new Region(program, routine, [loops[0]]);
  const accumulators = accumulatorsIn(original, loops, written);
  const inPlace = (plan: Plan, edits: Edit[], otherwise: string): Verdict[] => {
    const targets = quoted(accumulators.map(({ element }) => codeOf(program, element.span)));
    return offer(plan, targets ? `accumulating in ${targets}` : otherwise, accumulators, [
      asOneStatement(program, print(plan, edits)),
    ]);
  };
  const study = studyWith(accumulators);
  const plan = planSplit(study, wanted);
  if (typeof plan !== "string")
    return inPlace(plan, study.edits, `splitting the loop over \`${index.name}\``);
  if (loops.length > 1) return refuse(plan);

  const [at] = wanted;
  const canRename = written.slice(at + 1).every((part) => isSpelledOut(program, part, index));
  const sweep = canRename && sweepOf(study.region, study.loops[0], study.parts, at, study.cuts);
  if (sweep) {
    const renaming = { index, name: sweep.inner.index.name, from: written[at].code.end };
    const main = { loops: [loops[0], sweep.inner], order: [sweep.inner, loops[0]] };
    const { edits } = inElements(program, written, accumulators, renaming);
    return inPlace({ ...sweep, main }, edits, "finishing each element before it is used");
  }

  const expansion = expansionOf(original, loops[0], written, enclosing);
  if (!expansion) return refuse(plan);
  const expanded = studyWith(expansion.accumulators);
  const inStrips = planSplit(expanded, wanted, expansion.control);
  if (typeof inStrips === "string") return refuse(inStrips);
  const means = `keeping ${quoted(expansion.accumulators.map(({ scalar }) => scalar.name))} for a strip of \`${index.name}\``;
  // No pointer can reach a new array.
  const isNew = ({ kind, text }: Condition): boolean =>
    kind === "no-overlap" &&
    expansion.accumulators.some(({ scalar }) => text.includes(quoted([scalar.name])));
  const legality = { conditions: inStrips.legality.conditions?.filter((each) => !isNew(each)) ?? [] };
  return offer(
    { ...inStrips, legality },
    means,
    expansion.accumulators,
    expansion.wrap(print(inStrips, expanded.edits)),
  );
}

const quoted = (names: readonly (string | undefined)[]): string =>
  names
    .map((name) => `\`${name}\``)
    .join(", ")
    .replace(/`, (`[^`]*`)$/, "` and $1");
