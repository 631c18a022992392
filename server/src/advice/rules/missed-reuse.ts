import { missCost } from "../cost";
import { capacityMisses, sum, type Use } from "../profile";
import { severityOf, type Rule } from "../rule";
import { code, list, percent } from "../wording";

/** Below this, the waste within each line is the thing to speak of. */
const LEAST_USED_SHARE = 0.665;

const refetches = ({ levels }: Use, level: number): number => capacityMisses(levels[level]);

/** Data returns after it was evicted, and tiling or fusion would keep it. One finding for a nest. */
export const missedReuse: Rule = {
  name: "missed-reuse",
  cures: ["tile", "fuse"],
  needsCure: true,
  check(nest, context) {
    const { machine } = context;
    const cyclesAt = (use: Use, level: number): number =>
      refetches(use, level) * missCost(use, level, machine);
    const cycles = (use: Use): number => sum([...machine.levels.keys()], (level) => cyclesAt(use, level));
    const uses = nest.uses
      .filter((use) => (use.usedBytes ?? 0) > LEAST_USED_SHARE * machine.levels[0].lineBytes)
      .filter((use) => refetches(use, 0) > use.levels[0].misses / 4)
      .sort((a, b) => cycles(b) - cycles(a));
    const severity = severityOf(
      sum(uses, (use) => refetches(use, 0)),
      sum(uses, cycles),
      context,
    );
    if (!severity) return [];

    const byLevel = machine.levels.map((_, level) => sum(uses, (use) => cyclesAt(use, level)));
    const level = byLevel.indexOf(Math.max(...byLevel));
    const { name } = machine.levels[level];
    const main = uses.filter((use) => cycles(use) > cycles(uses[0]) / 10);
    const arrays = [...new Set(main.map((use) => code(use.reference.name)))];
    const share = percent(sum(uses, (use) => refetches(use, level)) / nest.levels[level].misses);
    const returns = arrays.length > 1 ? "leave" : "leaves";
    const problem = `${list(arrays)} ${returns} ${name} between uses: ${share} of the nest's ${name} misses fetch data again.`;
    return [{ rule: this, severity, nest, uses: main, problem }];
  },
};
