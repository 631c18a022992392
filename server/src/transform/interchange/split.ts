import type { Loop, Statement } from "../../program/program";
import type { Edit, Span } from "../../program/span";
import { type Legality, allOf } from "../dependence/legality";
import { Region } from "../dependence/region";
import { type Cuts, judgeCuts } from "../distribute/cuts";
import { type Part, joinRuns, partsOf, statementsOf } from "../distribute/parts";
import { type Piece, copiesOf, printPieces, withReplaced } from "../distribute/pieces";
import { isSpelledOut } from "../distribute/renaming";
import { codeOf } from "../edit/lines";
import type { Subject, TransformName, Verdict } from "../transform";
import { accumulatorsIn, inElements } from "./accumulator";
import { type Band, chainFrom } from "./band";
import { type Written, isWritten, obstacleAround } from "./controls";
import { controlsFor, placeControls } from "./edits";
import { judgeOrders } from "./legality";
import { promisingOrders } from "./orders";
import { sweepOf } from "./sweep";
import { undeclare } from "./unused";
import { wording } from "./wording";

const MOST_TRIES = 4;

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

/** A legal new order for the loops round one piece. */
interface Swap {
  readonly loops: readonly Written[];
  readonly order: readonly Loop[];
  readonly controls: readonly string[];
  readonly legality: Legality;
}

/** The pieces of a split, with the edits inside them and the reordering that it is for. */
interface Plan {
  readonly pieces: readonly Piece[];
  readonly edits: readonly Edit[];
  readonly legality: Legality;
  readonly main: Pick<Swap, "loops" | "order">;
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
  const accumulators = accumulatorsIn(new Region(program, routine, [loops[0]]), loops, written);
  const { parts, edits } = inElements(program, written, accumulators);
  const merged = copiesOf(loops, statementsOf(parts));
  const region = new Region(program, withReplaced(routine, loops[0], [merged[0]]), [merged[0]]);
  const cuts = judgeCuts(region, merged, parts);

  const offer = (plan: Plan, toElements: readonly Edit[], otherwise: string): Verdict[] => {
    const target = accumulators.map(({ element }) => `\`${codeOf(program, element.span)}\``).join(" and ");
    const { title, gerund } = wording(plan.main.loops, plan.main.order);
    // Two names on one line would give edits that overlap.
    const unused = accumulators
      .slice(0, 1)
      .flatMap(({ scalar }) => undeclare(program, routine, scalar, scope));
    return [
      {
        kind: "rewrite",
        transform,
        title: `${title}, ${target ? `accumulating in ${target}` : otherwise}`,
        gerund,
        conditions: plan.legality.conditions ?? [],
        edits: printPieces(program, loops, plan.pieces, [...unused, ...toElements, ...plan.edits]),
        scope,
      },
    ];
  };
  const plan = planSplit(region, { loops: merged, enclosing }, parts, wanted, cuts);
  if (typeof plan !== "string") return offer(plan, edits, `splitting the loop over \`${index.name}\``);

  const [at] = wanted;
  const canRename =
    loops.length === 1 && written.slice(at + 1).every((part) => isSpelledOut(program, part, index));
  const sweep = canRename && sweepOf(region, merged[0], parts, at, cuts);
  if (!sweep) return refuse(plan);
  const renaming = { index, name: sweep.inner.index.name, from: written[at].code.end };
  const main = { loops: [loops[0], sweep.inner], order: [sweep.inner, loops[0]] };
  return offer(
    { ...sweep, main },
    inElements(program, written, accumulators, renaming).edits,
    "finishing each element before it is used",
  );
}

function planSplit(
  { program, routine }: Region,
  { loops, enclosing }: Omit<Site, "body">,
  parts: readonly Part[],
  wanted: readonly number[],
  cuts: Cuts,
): Plan | string {
  const swapsOf = (groups: readonly Part[][]): (Swap | string)[] => {
    const copies = groups.map((group) => copiesOf(loops, statementsOf(group))[0]);
    const split = withReplaced(routine, loops[0], copies);
    return copies.map((copy) =>
      bestSwap(new Region(program, split, [copy]), { loops: chainFrom(copy), enclosing }),
    );
  };
  const obstacles = wanted.map((at) => obstacleToIsolating(cuts, parts, at));
  const free = wanted.filter((_, at) => !obstacles[at]);
  if (obstacles[0] && free.length === 0) return obstacles[0];
  let groups = isolate(parts, free);
  let swaps = swapsOf(groups);
  const swapAt = (at: number): Swap | string => swaps[groups.findIndex((group) => group.includes(parts[at]))];
  const legal = free.filter((at) => typeof swapAt(at) !== "string");
  if (legal.length < free.length && legal.length > 0) swaps = swapsOf((groups = isolate(parts, legal)));
  const main = swapAt(legal[0] ?? free[0]);
  if (typeof main === "string") return main;

  // Only the loops that asked for the split may add conditions to it.
  const isWorthwhile = (swap: Swap | string): swap is Swap =>
    typeof swap !== "string" && (legal.map(swapAt).includes(swap) || !swap.legality.conditions?.length);
  const made = swaps.filter(isWorthwhile);
  return {
    pieces: groups.map((group, at) => {
      const swap = swaps[at];
      return { parts: group, controls: isWorthwhile(swap) ? swap.controls : undefined };
    }),
    edits: made.flatMap((swap) =>
      placeControls(program, swap.loops.slice(loops.length), swap.controls.slice(loops.length)),
    ),
    legality: allOf([cuts, ...made].map((each) => () => each.legality)),
    main,
  };
}

/** The cuts that leave a part alone. Parts that lost their statement go with it. */
function cutsRound(parts: readonly Part[], at: number): number[] {
  const before = parts.findLastIndex((part, here) => here < at && part.statements.length > 0) + 1;
  const after = parts.findIndex((part, here) => here > at && part.statements.length > 0);
  return [before, after].filter((cut) => cut > 0);
}

function obstacleToIsolating(cuts: Cuts, parts: readonly Part[], at: number): string | undefined {
  return cuts.legality.obstacle ?? cutsRound(parts, at).map(cuts.obstacleAt).find(Boolean);
}

function isolate(parts: readonly Part[], chosen: readonly number[]): Part[][] {
  const cuts = [...new Set([0, ...chosen.flatMap((at) => cutsRound(parts, at))])].sort((a, b) => a - b);
  const starts = cuts.filter((cut, at) => statementsOf(parts.slice(cut, cuts[at + 1])).length > 0);
  return starts.map((start, at) => parts.slice(start, starts[at + 1]));
}

function bestSwap(region: Region, { loops, enclosing }: Band): Swap | string {
  if (loops.length < 2 || !loops.every(isWritten)) return "there is nothing to reorder";
  const orders = promisingOrders(region, loops).slice(0, MOST_TRIES);
  if (orders.length === 0) return "the accumulating element would be walked with a stride instead";
  const judge = judgeOrders(region, loops);
  const obstacles: string[] = [];
  for (const order of orders) {
    const legality = judge(order);
    const controls = legality.obstacle ?? controlsFor(region, { loops, enclosing }, order);
    if (typeof controls !== "string") return { loops, order, controls, legality };
    obstacles.push(controls);
  }
  return obstacles[0];
}
