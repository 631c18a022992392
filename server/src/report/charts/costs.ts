// What each reference of a nest costs, by the model that ranks findings and fixes.
import { stallCycles } from "../../advice/cost";
import type { NestProfile, Use } from "../../advice/profile";
import type { Machine, ReferenceReport } from "../../analysis";
import type { ReferenceCost } from "../data";

const MOST_REFERENCES = 12;

export const byCost = ({ uses }: NestProfile, machine: Machine): Use[] =>
  uses.toSorted((a, b) => stallCycles(b, machine) - stallCycles(a, machine));

/** The misses are those reported, which may be closer than the profile's. There is a report for each use, in order. */
export function costsOf(
  profile: NestProfile,
  reports: readonly ReferenceReport[],
  machine: Machine,
): ReferenceCost[] {
  const total = profile.uses.reduce((sum, use) => sum + stallCycles(use, machine), 0);
  return byCost(profile, machine)
    .slice(0, MOST_REFERENCES)
    .map((use) => {
      const { text, line, column, accesses, levels } = reports[profile.uses.indexOf(use)];
      return { text, line, column, accesses, levels, share: total && stallCycles(use, machine) / total };
    });
}
