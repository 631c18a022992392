import type { InlayHint, Range } from "vscode-languageserver/node";
import type { Diagnostic, FileReport, ReferenceReport } from "../../analysis";
import type { Analysis } from "../analyses";
import { count, estimateMark, missCount, percent } from "../figures";

/** A lower rate beside a finding would only puzzle. */
const LEAST_MISS_RATE = 0.01;
/** Of the misses of the worst reference on a line. Hints on the lesser ones would push a stencil off the screen. */
const LEAST_SHARE_OF_WORST = 0.25;

/** The rules that blame each place, by its start and end. */
function blamed({ diagnostics }: FileReport): Map<string, Diagnostic["rule"][]> {
  const rules = new Map<string, Diagnostic["rule"][]>();
  for (const finding of diagnostics) {
    const others = finding.related?.filter(({ role }) => role === "at-fault") ?? [];
    for (const { start, end } of [finding, ...others])
      rules.set(`${start}:${end}`, [...(rules.get(`${start}:${end}`) ?? []), finding.rule]);
  }
  return rules;
}

function wordsFor(
  { accesses, levels, tlb }: ReferenceReport,
  rules: readonly Diagnostic["rule"][],
): Pick<InlayHint, "label" | "tooltip"> | undefined {
  const [[name, figures]] = Object.entries(tlb && rules.includes("tlb-thrashing") ? tlb : levels);
  if (!(figures.misses >= LEAST_MISS_RATE * accesses && accesses > 0)) return undefined;
  return {
    label: `${estimateMark(figures)}${percent(figures.misses, accesses)} miss ${name}`,
    tooltip: `${missCount(figures)} of its ${count(accesses)} accesses miss ${name}.`,
  };
}

/** The miss rate after each reference that a finding blames, so that good code has none. */
export function missRateHints({ document, report }: Analysis, range: Range): InlayHint[] {
  const [from, to] = [document.offsetAt(range.start), document.offsetAt(range.end)];
  const rules = blamed(report);
  const firstLevelMisses = ({ levels }: ReferenceReport): number => Object.values(levels)[0].misses;
  // The references of one macro call share their place, and the last one set stands for them.
  const references = report.nests
    .flatMap((nest) => (nest.status === "analyzed" ? nest.references : []))
    .filter(({ start, end }) => from <= end && end <= to && rules.has(`${start}:${end}`))
    .sort((a, b) => a.end - b.end || firstLevelMisses(a) - firstLevelMisses(b));
  const worst = new Map<number, number>();
  for (const each of references)
    worst.set(each.line, Math.max(worst.get(each.line) ?? 0, firstLevelMisses(each)));
  const notable = references.filter(
    (each) => firstLevelMisses(each) >= LEAST_SHARE_OF_WORST * worst.get(each.line)!,
  );
  return [...new Map(notable.map((each) => [each.end, each])).values()].flatMap((reference) => {
    const words = wordsFor(reference, rules.get(`${reference.start}:${reference.end}`)!);
    return words ? { position: document.positionAt(reference.end), paddingLeft: true, ...words } : [];
  });
}
