import { counted, percent } from "../figures";
import { code } from "../markdown";
import { causeInWords, type Figures, levelTable } from "./levels";
import { type NestedReference, notes, sentences } from "./reference";

const MOST_NAMED = 3;

/** Adds field to field. The ends of intervals are added too, which errs on the wide side. */
function summed<Counts extends object>(
  parts: readonly Readonly<Record<string, Counts>>[],
): Record<string, Counts> {
  const totals: Record<string, Record<string, number>> = {};
  for (const [name, counts] of parts.flatMap((part) => Object.entries(part))) {
    const total = (totals[name] ??= {});
    for (const [field, value] of Object.entries(counts)) total[field] = (total[field] ?? 0) + (value ?? 0);
  }
  return totals as Record<string, Counts>;
}

const firstLevelMisses = ({ levels }: Figures): number => Object.values(levels)[0].misses;

/** All the uses of one array in the nests that were analysed. */
export function describeDeclaration(name: string, uses: readonly NestedReference[]): string {
  const references = uses.map(({ reference }) => reference);
  const nests = [...new Set(uses.map(({ nest }) => nest))];
  const total = {
    accesses: references.reduce((sum, { accesses }) => sum + accesses, 0),
    levels: summed(references.map(({ levels }) => levels)),
    // A nest has TLB misses only where they could matter, and a sum of some would pass for that of all.
    tlb: references.every(({ tlb }) => tlb) ? summed(references.map(({ tlb }) => tlb!)) : undefined,
  };
  const costliest = references
    .filter((reference) => firstLevelMisses(reference) > 0)
    .sort((a, b) => firstLevelMisses(b) - firstLevelMisses(a))
    .slice(0, MOST_NAMED)
    .map(
      (each) =>
        `${code(each.text)} on line ${each.line} (${percent(firstLevelMisses(each), firstLevelMisses(total))})`,
    );
  const method = nests.some(({ method }) => method === "estimated")
    ? "estimated, with 90% intervals"
    : nests.some(({ detail }) => detail === "estimated")
      ? "exact misses; causes estimated"
      : "exact";
  const scope = `${counted(references.length, "reference")} in ${counted(nests.length, "analysed nest")}`;
  return [
    `${code(name)} has ${scope}: ${counted(total.accesses, "access", "accesses")} (${method})`,
    levelTable(total),
    notes({
      Why: total.accesses > 0 ? causeInWords(total) : undefined,
      [`Most ${Object.keys(total.levels)[0]} misses`]: costliest.join(", "),
      Assumptions: sentences(nests.flatMap(({ assumptions }) => assumptions)),
    }),
  ].join("\n\n");
}
