import type { Loop } from "../../program/program";
import type { Edit } from "../../program/span";
import { type Legality, allOf } from "../dependence/legality";
import { Region } from "../dependence/region";
import type { Cuts } from "../distribute/cuts";
import { type Part, statementsOf } from "../distribute/parts";
import { type Piece, copiesOf, withReplaced } from "../distribute/pieces";
import { codeOf } from "../edit/lines";
import { type Band, chainFrom } from "./band";
import { type Written, isWritten } from "./controls";
import { controlsFor, placeControls } from "./edits";
import { judgeOrders } from "./legality";
import { promisingOrders } from "./orders";

const MOST_TRIES = 4;

/** Perfectly nested loops, of which the region is the outermost, with the parts of their body. */
export interface Study {
  readonly region: Region;
  readonly loops: readonly Written[];
  readonly enclosing: readonly Loop[];
  readonly parts: readonly Part[];
  readonly cuts: Cuts;
}

/** A legal new order for the loops round one piece. */
interface Swap {
  readonly loops: readonly Written[];
  readonly order: readonly Loop[];
  readonly controls: readonly string[];
  readonly legality: Legality;
}

/** The pieces of a split, with the edits inside them and the reordering that it is for. */
export interface Plan {
  readonly pieces: readonly Piece[];
  readonly edits: readonly Edit[];
  readonly legality: Legality;
  readonly main: Pick<Swap, "loops" | "order">;
}

/** Gives the wanted parts their own loops, in a better order. `narrowed` stands in for the outermost control. */
export function planSplit(study: Study, wanted: readonly number[], narrowed?: string): Plan | string {
  const { region, loops, enclosing, parts, cuts } = study;
  const { program, routine } = region;
  const narrow = (swap: Swap | string): Swap | string => {
    if (!narrowed || typeof swap === "string") return swap;
    const at = swap.controls.indexOf(codeOf(program, loops[0].syntax.control) ?? "");
    return at < 0
      ? "the loops' new bounds cannot be written plainly"
      : { ...swap, controls: swap.controls.with(at, narrowed) };
  };
  const swapsOf = (groups: readonly Part[][]): (Swap | string)[] => {
    const copies = groups.map((group) => copiesOf(loops, statementsOf(group))[0]);
    const split = withReplaced(routine, loops[0], copies);
    return copies.map((copy) =>
      narrow(bestSwap(new Region(program, split, [copy]), { loops: chainFrom(copy), enclosing })),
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
      return {
        parts: group,
        controls: isWorthwhile(swap) ? swap.controls : narrowed ? [narrowed] : undefined,
      };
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
