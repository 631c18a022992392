import { intervalOf, type Sizes } from "./intervals";
import type { Plan } from "./plan";
import { minus } from "./symbolic";
import { namesIn } from "./uses";

const MOST_MOVES = 24;
/** What a size of 0 or 1 becomes if a loop needs it to be more. */
const SHORT_EXTENT = 20;

/**
 * The sizes for one nest. No one choice runs both `do j = k, p` and `do j = p, k`, so a nest that the routine's
 * defaults leave empty gets its own. They shrink where that helps, so as to stay within the arrays.
 */
export function sizesThatRun(plan: Plan, defaults: Sizes): Sizes {
  const loop = plan.find((node) => node.kind === "loop");
  if (!loop) return defaults;
  const { first, last, step } = loop;
  const length = intervalOf(step, [], defaults)[1] < 0 ? minus(first, last) : minus(last, first);
  const lengthAt = (sizes: Sizes): number => intervalOf(length, [], sizes)[1];
  if (!(lengthAt(defaults) < 0)) return defaults;

  const names = [...new Set(namesIn(length))].filter((name) => !namesIn(step).includes(name));
  let sizes = defaults;
  for (let moves = 0; moves < MOST_MOVES && lengthAt(sizes) <= 0; moves++) {
    const changed = (change: (size: number) => number): Sizes[] =>
      names.map((name) => new Map(sizes).set(name, change(sizes.get(name) ?? 1)));
    const options = [
      ...changed((size) => Math.ceil(size / 2)),
      ...changed((size) => (size <= 1 ? SHORT_EXTENT : size)),
    ];
    const longer = options.find((option) => lengthAt(option) > lengthAt(sizes));
    if (!longer) break;
    sizes = longer;
  }
  return lengthAt(sizes) < 0 ? defaults : sizes;
}
