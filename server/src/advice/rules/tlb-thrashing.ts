import type { Machine } from "../../cache/machine";
import { tlbCycles } from "../cost";
import { byArray, sum } from "../profile";
import { severityOf, type Finding, type Rule } from "../rule";
import { thrashedTlbs, thrashesTlb } from "../thrashing";
import { code, count, loopPhrase } from "../wording";

/** A walk visits more pages than the TLB holds, though the caches keep its lines. One finding for each array of a nest. */
export const tlbThrashing: Rule = {
  name: "tlb-thrashing",
  cures: ["interchange", "tile"],
  check(nest, context) {
    const { machine } = context;
    const thrashing = nest.uses
      .filter((use) => thrashesTlb(use, machine))
      .sort((a, b) => tlbCycles(b, machine) - tlbCycles(a, machine));
    return byArray(thrashing).flatMap((uses): Finding[] => {
      const misses = sum(uses, (use) => use.tlb![0].misses);
      const severity = severityOf(
        misses,
        sum(uses, (use) => tlbCycles(use, machine)),
        context,
      );
      if (severity !== "warning") return [];
      const [use] = uses;
      const { loop, bytes } = use.movingStride!;
      const cause = `${loopPhrase(loop, loop === use.site.loops.at(-1))} strides ${count(Math.abs(bytes))} B`;
      return [
        {
          rule: this,
          severity,
          nest,
          uses,
          problem: `${code(use.reference.text)} misses ${thrashedTlbs(use, machine)}: ${cause}, and a page has ${count(machine.pageBytes!)} B.`,
          remedy: `Walk fewer rows of ${code(use.reference.name)} at a time, or give it huge pages.`,
          isHintUnlessCured: true,
        },
      ];
    });
  },
};

/** What another rule's message adds, if the TLB suffers too. */
export function tlbRemark({ rule, uses: [use] }: Finding, machine: Machine): string | undefined {
  if (rule === tlbThrashing || !thrashesTlb(use, machine)) return undefined;
  return `${code(use.reference.name)} also misses ${thrashedTlbs(use, machine)}.`;
}

/** Of a nest's findings, drops this rule's on arrays that another rule reports; that one's message tells of the TLB. */
export function withoutEchoes(findings: readonly Finding[]): Finding[] {
  const others = findings.filter(({ rule }) => rule !== tlbThrashing && !rule.needsCure);
  const isReported = ({ uses: [{ reference }] }: Finding): boolean =>
    others.some((other) => other.uses.some((use) => use.reference.name === reference.name));
  return findings.filter((finding) => finding.rule !== tlbThrashing || !isReported(finding));
}
