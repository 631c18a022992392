import type { Loop, Statement } from "../../program/program";
import type { Edit, Span } from "../../program/span";
import { childrenOf } from "../../program/walk";
import { type Legality, allOf } from "../dependence/legality";
import { Region } from "../dependence/region";
import { loopsIn } from "../dependence/syntax";
import { type Cuts, judgeCuts } from "../distribute/cuts";
import { type Part, joinRuns, partsOf, statementsOf } from "../distribute/parts";
import { type Piece, copiesOf, printPieces, withReplaced } from "../distribute/pieces";
import { codeOf } from "../edit/lines";
import type { Subject, TransformName, Verdict } from "../transform";
import { accumulatorsIn, inElements } from "./accumulator";
import { type Band, chainFrom } from "./band";
import { type Written, isWritten, obstacleAround } from "./controls";
import { controlsFor, placeControls } from "./edits";
import { judgeOrders } from "./legality";
import { promisingOrders } from "./orders";
import { wording } from "./wording";

const DEEPEST_SPLIT = 3;
const MOST_TRIES = 4;

/** A legal new order for the loops round one piece. */
interface Swap {
  readonly loops: readonly Written[];
  readonly order: readonly Loop[];
  readonly controls: readonly string[];
  readonly legality: Legality;
}

/** A statement that would be walked better in another order of the loops round it and in it. */
interface Wish {
  readonly span: Span;
  readonly band: readonly Loop[];
  readonly order: readonly Loop[];
}

/** Perfectly nested loops whose body has several statements. */
interface Site {
  readonly loops: readonly Written[];
  readonly body: readonly Statement[];
  readonly enclosing: readonly Loop[];
}

function sitesIn(statements: readonly Statement[], enclosing: readonly Loop[] = []): Site[] {
  return statements.flatMap((statement) => {
    if (statement.kind !== "loop") return sitesIn(childrenOf(statement), enclosing);
    const loops = chainFrom(statement);
    const { body } = loops[loops.length - 1];
    const deeper = sitesIn(statement.body, [...enclosing, statement]);
    const isSite = loops.length <= DEEPEST_SPLIT && loops.every(isWritten) && body.length > 1;
    return isSite ? [{ loops, body, enclosing }, ...deeper] : deeper;
  });
}

/** Gives inner loops their own copies of the loops round them, so that they can be reordered. */
export function considerImperfect(subject: Subject): Verdict[] {
  return sitesIn([subject.nest]).flatMap((site) => {
    const wishes = site.body.flatMap((statement) => {
      const inner = statement.kind === "loop" ? chainFrom(statement) : [];
      const isInnermost = inner.length > 0 && loopsIn([statement]).length === inner.length;
      return isInnermost && inner.every(isWritten) ? wishOf(subject, site, statement, inner) : [];
    });
    return considerSplit(subject, site, wishes, "interchange");
  });
}

/** Parts the statements of a perfect nest that want another order from those that do not. */
export function considerMixed(subject: Subject): Verdict[] {
  return sitesIn([subject.nest]).flatMap((site) => {
    const { loops, body } = site;
    if (loops.length < 2 || loopsIn(body).length > 0) return [];
    const wishes = body.flatMap((statement) => wishOf(subject, site, statement, []));
    const objects = (statement: Statement): boolean => {
      const copies = copiesOf(loops, [statement]);
      const region = new Region(subject.program, subject.routine, [copies[0]]);
      return promisingOrders(region, copies.toReversed()).length > 0;
    };
    const others = body.filter((statement) => !wishes.some(({ span }) => span === statement.span));
    return wishes.length > 0 && others.some(objects)
      ? considerSplit(subject, site, wishes, "distribute")
      : [];
  });
}

function wishOf({ program, routine }: Subject, site: Site, statement: Statement, inner: Loop[]): Wish[] {
  const band = [...copiesOf(site.loops, [statement]), ...inner];
  const [order] = promisingOrders(new Region(program, routine, [band[0]]), band);
  // Any other loop can be made innermost with a smaller split, or none.
  return order?.at(-1) === band[0] ? [{ span: statement.span, band, order }] : [];
}

function considerSplit(
  { program, routine }: Subject,
  { loops, enclosing }: Site,
  wishes: readonly Wish[],
  transform: TransformName,
): Verdict[] {
  if (wishes.length === 0) return [];
  const scope = loops[0].span;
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
  const accumulators = accumulatorsIn(new Region(program, routine, [loops[0]]), loops, written);
  const { parts, edits } = inElements(program, written, accumulators);
  const merged = copiesOf(loops, statementsOf(parts));
  const region = new Region(program, withReplaced(routine, loops[0], [merged[0]]), [merged[0]]);
  const cuts = judgeCuts(region, merged, parts);

  const swapsOf = (groups: readonly Part[][]): (Swap | string)[] => {
    const copies = groups.map((group) => copiesOf(loops, statementsOf(group)));
    const split = withReplaced(
      routine,
      loops[0],
      copies.map(([outermost]) => outermost),
    );
    return copies.map(([outermost]) => {
      const band = { loops: chainFrom(outermost), enclosing };
      return bestSwap(new Region(program, split, [outermost]), band);
    });
  };
  const obstacles = wanted.map((at) => obstacleToIsolating(cuts, parts, at));
  const free = wanted.filter((_, at) => !obstacles[at]);
  if (free.length === 0) return refuse(obstacles[0] ?? "the header of the inner loop does more than count");
  let groups = isolate(parts, free);
  let swaps = swapsOf(groups);
  const swapAt = (at: number): Swap | string => swaps[groups.findIndex((group) => group.includes(parts[at]))];
  const legal = free.filter((at) => typeof swapAt(at) !== "string");
  if (legal.length < free.length && legal.length > 0) swaps = swapsOf((groups = isolate(parts, legal)));
  const main = swapAt(legal[0] ?? free[0]);
  if (typeof main === "string") return refuse(main);

  // Only the loops that asked for the split may add conditions to it.
  const isWorthwhile = (swap: Swap | string): swap is Swap =>
    typeof swap !== "string" && (legal.map(swapAt).includes(swap) || !swap.legality.conditions?.length);
  const { conditions = [] } = allOf([cuts, ...swaps.filter(isWorthwhile)].map((each) => () => each.legality));
  const inner: Edit[] = [];
  const pieces = groups.map((group, at): Piece => {
    const swap = swaps[at];
    if (!isWorthwhile(swap)) return { parts: group };
    inner.push(...placeControls(program, swap.loops.slice(loops.length), swap.controls.slice(loops.length)));
    return { parts: group, controls: swap.controls };
  });
  const target = accumulators.map(({ element }) => `\`${codeOf(program, element.span)}\``).join(" and ");
  const { title, gerund } = wording(main.loops, main.order);
  const means = target ? `accumulating in ${target}` : `splitting the loop over \`${loops[0].index.name}\``;
  return [
    {
      kind: "rewrite",
      transform,
      title: `${title}, ${means}`,
      gerund,
      conditions,
      edits: printPieces(program, loops, pieces, [...edits, ...inner]),
      scope,
    },
  ];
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
