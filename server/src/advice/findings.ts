import type { Kernel } from "../bind/kernel";
import type { Call } from "../program/expression";
import { statementsIn } from "../program/walk";
import { modelledCycles } from "./cost";
import { sum, type Profile } from "./profile";
import type { Finding, Rule, RuleName } from "./rule";
import { falseSharing } from "./rules/false-sharing";
import { inclusionVictim } from "./rules/inclusion-victim";
import { lowLineUtilization } from "./rules/low-line-utilization";
import { missedReuse } from "./rules/missed-reuse";
import { relocationCandidate } from "./rules/relocation-candidate";
import { setConflict } from "./rules/set-conflict";
import { tlbThrashing, withoutEchoes } from "./rules/tlb-thrashing";

const RULES: readonly Rule[] = [
  lowLineUtilization,
  setConflict,
  relocationCandidate,
  missedReuse,
  falseSharing,
  inclusionVictim,
  tlbThrashing,
];

export const RULE_NAMES: readonly RuleName[] = RULES.map(({ name }) => name);

const FEW_CALLS = 8;

/** A suspicion about a small share of the time could not be borne out, and trying its cures is dear. */
const isWorthPursuing = ({ rule, severity }: Finding): boolean => !rule.needsCure || severity === "warning";

function isDriver({ routine, nests }: Kernel): boolean {
  const passesArray = ({ arguments: values }: Call): boolean =>
    values.some(
      (value) =>
        value.kind === "address" || (value.kind === "variable" && value.variable.type.kind === "pointer"),
    );
  const calls = statementsIn(routine.body).flatMap((each) =>
    each.kind === "evaluate" && !each.inputOutput ? each.values : [],
  );
  return (
    calls.filter((call) => call.kind === "call" && passesArray(call)).length >
    Math.max(nests.length, FEW_CALLS)
  );
}

function check({ nests, machine, kernel }: Profile, rules: readonly Rule[]): Finding[] {
  const context = { kernel, machine, cycles: modelledCycles(nests, machine), isDriver: isDriver(kernel) };
  return nests
    .flatMap((nest) => withoutEchoes(rules.flatMap((rule) => rule.check(nest, context))))
    .filter(isWorthPursuing);
}

/** Whether a finding could come from where we placed the arrays rather than from the source. */
function mayRestOnPlacement({ nest, uses }: Finding): boolean {
  const regions = new Set(nest.uses.map((use) => use.site.node.region));
  const levels = uses.flatMap((use) => use.levels);
  return regions.size > 1 && sum(levels, (each) => each.conflict) > 0.1 * sum(levels, (each) => each.misses);
}

/** `staggered` profiles the same kernel with its arrays placed apart; it is asked for only when in doubt. */
export function findingsOf(profile: Profile, staggered: () => Profile, isFirstLook = false): Finding[] {
  const rules = RULES.filter(({ isSlow }) => !(isSlow && isFirstLook));
  const findings = check(profile, rules);
  if (!findings.some(mayRestOnPlacement)) return findings;
  const elsewhere = check(staggered(), rules);
  return findings.filter(
    (finding) =>
      !mayRestOnPlacement(finding) ||
      elsewhere.some(
        ({ rule, nest, uses }) =>
          rule === finding.rule &&
          nest.nest === finding.nest.nest &&
          uses.some((use) => finding.uses.some((own) => own.reference === use.reference)),
      ),
  );
}
