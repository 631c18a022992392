import { concerns, isSafe, type Cure } from "./cures";
import type { Finding, Severity } from "./rule";

/** A finding as the user sees it. */
export interface Advice {
  readonly finding: Finding;
  readonly severity: Severity;
  /** Safe ones first, and then by the time that they save. Absent until they have been simulated. */
  readonly cures?: readonly Cure[];
}

const MOST_CURES = 4;
/** Shares of the routine's modelled time that a cure must save to bear a suspicion out. */
const WARNING_GAIN = 0.25;
const HINT_GAIN = 0.08;

const byMerit = (a: Cure, b: Cure): number =>
  Number(isSafe(b)) - Number(isSafe(a)) || b.savedShare - a.savedShare;

/** Of the sizes and orders that one transform tried, only the best is kept, and the best safe one. */
function curesFor(finding: Finding, cures: readonly Cure[]): Cure[] {
  const ranked = cures.filter((cure) => concerns(cure.rewrite, finding)).sort(byMerit);
  const isOutdone = (cure: Cure, at: number): boolean =>
    ranked
      .slice(0, at)
      .some(
        (better) =>
          better.rewrite.transform === cure.rewrite.transform &&
          (isSafe(better) === isSafe(cure) || better.savedShare >= cure.savedShare),
      );
  return ranked.filter((cure, at) => !isOutdone(cure, at)).slice(0, MOST_CURES);
}

/** A suspicion stands if its own cure saves enough, and no other finding's cure for the same code saves more. */
function confirmed(advice: Advice, others: readonly Advice[]): Advice[] {
  const best = advice.cures?.at(0);
  if (!best || best.savedShare < HINT_GAIN) return [];
  const rivals = others
    .filter(({ finding }) => finding.nest === advice.finding.nest)
    .flatMap(({ cures }) => cures ?? []);
  if (rivals.some((rival) => rival !== best && byMerit(rival, best) < 0)) return [];
  return [{ ...advice, severity: isSafe(best) && best.savedShare >= WARNING_GAIN ? "warning" : "hint" }];
}

/** A walk that is swapped to run along its lines crowds no sets, so its conflicts need no warning of their own. */
function besideSwaps(finding: Finding, findings: readonly Finding[]): Finding {
  const swapped = findings
    .filter(({ advisesSwap, severity }) => advisesSwap && severity === "warning")
    .flatMap(({ uses }) => uses);
  if (finding.rule.name !== "set-conflict" || !finding.uses.every((use) => swapped.includes(use)))
    return finding;
  return { ...finding, severity: "hint", remedy: "Swapping the loops cures this too." };
}

/** `cures` is absent while the candidate fixes are still being simulated. */
export function advise(findings: readonly Finding[], cures: readonly Cure[] | undefined): Advice[] {
  const all = findings.map((raised): Advice => {
    const finding = besideSwaps(raised, findings);
    const own = cures && curesFor(finding, cures);
    const severity = finding.isHintUnlessCured && !own?.length ? "hint" : finding.severity;
    return { finding, severity, cures: own };
  });
  const certain = all.filter(({ finding }) => !finding.rule.needsCure);
  const loud = certain.filter(({ severity }) => severity === "warning");
  return [
    ...certain,
    ...all.filter(({ finding }) => finding.rule.needsCure).flatMap((each) => confirmed(each, loud)),
  ];
}
