// The nest in plain words, for a reader who has never counted cache sets.
import type { RuleName } from "../advice/rule";
import { code, count, percent } from "../advice/wording";
import type { AnalyzedNestReport, Diagnostic, Fix, Machine, ReferenceReport } from "../analysis";
import type { Summary } from "./data";

interface Case {
  readonly name: string;
  readonly reference?: ReferenceReport;
  readonly machine: Machine;
}

type Words = Record<"what" | "why" | "advice", string>;

const ENDS_IN_FIELD = /(\.|->|%)\s*\w+$/;

function lineUseOf({ name, reference }: Case): string {
  const { lineUse, stride } = reference ?? {};
  const jump = stride?.bytes ? ` moves ${count(Math.abs(stride.bytes))} bytes at each step, and` : "";
  return lineUse
    ? `${name}${jump} uses ${Math.round(lineUse.usedBytes)} bytes of a line before the line is thrown out.`
    : `${name} uses only a part of each.`;
}

const WORDS: Record<RuleName, (subject: Case) => Words> = {
  "low-line-utilization": (subject) => ({
    what: `${subject.name} fetches far more memory than it uses.`,
    why: `Memory reaches the processor in whole lines of ${subject.machine.levels[0].lineBytes} bytes. ${lineUseOf(subject)}`,
    advice: ENDS_IN_FIELD.test(subject.reference?.text ?? "")
      ? "Keep the fields that this loop uses in arrays of their own, and visit them in the order in which they lie."
      : "Visit the data in the order in which it lies in memory, or store it in the order of the visits.",
  }),
  "set-conflict": ({ name }) => ({
    what: `${name} is thrown out of a cache that still has room.`,
    why: "An address can be kept in only one small part of a cache, its set. Addresses that lie a large power of two apart share a set, and this nest wants more of them at once than a set holds.",
    advice: "Pad the arrays, so that their rows or their starts are not a power of two apart.",
  }),
  "relocation-candidate": ({ name }) => ({
    what: `${name} reads the same scattered elements again and again.`,
    why: "Each element takes a whole cache line, so few of them fit, and each pass fetches them anew.",
    advice: "Copy the elements once into a dense array, and read that.",
  }),
  "missed-reuse": ({ name }) => ({
    what: `${name} fetches the same data many times over.`,
    why: "Between two uses of an element the code touches more data than the cache holds, so the element is gone when it is wanted again.",
    advice: "Work on a block that fits the cache before going on to the next.",
  }),
  "false-sharing": ({ name }) => ({
    what: `Threads that write ${name} keep taking cache lines from each other.`,
    why: "Only one core at a time can write to a line. The threads write different elements, but those lie in the same line.",
    advice: "Give each thread data of its own, a whole line or more away from the others'.",
  }),
  "inclusion-victim": ({ name }) => ({
    what: `${name} is thrown out although it is in constant use.`,
    why: "An inclusive cache does not see the hits in the caches above it. It takes the data for unused, evicts it, and removes it from those too.",
    advice: "Tile the loop, so that less data streams past between the uses.",
  }),
  "tlb-thrashing": ({ name }) => ({
    what: `${name} visits more pages than the processor can keep track of.`,
    why: "The address of each page has to be translated, and only so many translations are kept, in the TLB. This walk comes back to a page after its translation is gone.",
    advice: "Walk fewer rows at a time, or give the array huge pages.",
  }),
};

function quietSummary({ levels, accesses }: AnalyzedNestReport, { levels: [first] }: Machine): Summary {
  const { misses, compulsory } = levels[first.name];
  const why =
    accesses === 0
      ? "At these sizes it makes no access to memory."
      : misses === 0
        ? `All that it touches is in ${first.name} already.`
        : compulsory >= 0.9 * misses
          ? `${percent(compulsory / misses)} of its ${first.name} misses fetch data for the first time, which no order of the loops avoids.`
          : "No rule found misses that could be avoided and that matter to its function.";
  return { severity: "none", what: "No waste was found in this nest.", why, remedy: "Nothing." };
}

function remedyOf(fix: Fix | undefined, obstacle: string | undefined, advice: string): string {
  if (fix)
    return `${fix.title}. ${fix.safe ? "This fix is safe." : "Check the condition before you apply it."}`;
  return obstacle ? `${advice} No fix is offered: ${obstacle.replace(/\.?$/, ".")}` : advice;
}

/** `finding` is the one that matters most, and `fix` the best for it. */
export function summaryOf(
  nest: AnalyzedNestReport,
  finding: Diagnostic | undefined,
  fix: Fix | undefined,
  machine: Machine,
): Summary {
  if (!finding || finding.rule === "bad-annotation") return quietSummary(nest, machine);
  const reference = nest.references.find(({ start }) => start === finding.start);
  const name = reference ? code(reference.text) : "This nest";
  const { what, why, advice } = WORDS[finding.rule]({ name, reference, machine });
  return { severity: finding.severity, what, why, remedy: remedyOf(fix, reference?.obstacles[0], advice) };
}
