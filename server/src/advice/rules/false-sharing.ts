import { dependsOn } from "../../bind/formula";
import type { Formula } from "../../bind/kernel";
import { variableAt } from "../../program/expression";
import type { Team } from "../../trace/team";
import { TRANSFER_CYCLES } from "../cost";
import { byArray, sum, type Use } from "../profile";
import { severityOf, type Rule } from "../rule";
import { code, count } from "../wording";

/** Threads of an OpenMP loop write different bytes of one line. One finding for each array of a nest. */
export const falseSharing: Rule = {
  name: "false-sharing",
  cures: [],
  check(nest, context) {
    const { lineBytes, bytes } = context.machine.levels[0];
    const victims = nest.uses
      .filter((use) => use.falseSharing > 0 && !nest.teams.some((team) => isScratch(use, team)))
      .sort((a, b) => b.falseSharing - a.falseSharing);
    return byArray(victims).flatMap((uses) => {
      const [use] = uses;
      const misses = sum(uses, (each) => each.falseSharing);
      const team = nest.teams.find(({ shared }) => shared.has(use.site.node));
      if (!team || severityOf(misses, misses * TRANSFER_CYCLES, context) !== "warning") return [];
      const problem =
        `${code(use.reference.text)} shares its ${lineBytes} B line with what other threads write: ` +
        `the line changes hands up to ${count(misses)} times.`;
      const isScatter = divisionOf(use, team) === "scattered";
      // In a large array, whether the threads meet depends on data that we made up.
      const severity = isScatter && (use.site.node.region.bytes ?? Infinity) > bytes ? "hint" : "warning";
      const remedy = isScatter
        ? `Give each thread its own copy of ${code(use.reference.name)} and merge them, as a \`reduction\` clause does.`
        : remedyFor(use, team, lineBytes);
      return [{ rule: this, severity, nest, uses, problem, remedy }];
    });
  },
};

/** Whether the threads have elements of their own, or data picks them, or all walk the same ones. */
function divisionOf({ site: { node, loops } }: Use, team: Team): "own" | "scattered" | "same" {
  const dealt = team.loops.map(({ depth }) => depth);
  const inner = loops.filter(({ depth }) => depth > Math.max(...dealt));
  const differs = (formula: Formula): boolean => dealt.some((depth) => follows(formula, depth));
  for (const { depth, first, last } of inner) if (differs(first) || differs(last)) dealt.push(depth);
  if (differs(node.offset)) return "own";
  return node.offset.terms.length > 0 && dealt.some((depth) => dependsOn(node.offset, depth))
    ? "scattered"
    : "same";
}

/**
 * Padding helps no array that all threads walk alike. Nor is a scatter known to be shared where a caller or an
 * assignment may have given each thread a pointer of its own.
 */
function isScratch(use: Use, team: Team): boolean {
  if (!team.shared.has(use.site.node)) return false;
  const division = divisionOf(use, team);
  if (division !== "scattered") return division === "same";
  const variable = variableAt(use.reference.place);
  return variable?.kind !== "aggregate" && (variable?.storage !== "parameter" || team.isOrphaned);
}

const follows = ({ coefficients, terms }: Formula, depth: number): boolean =>
  Boolean(coefficients[depth]) ||
  terms.some(
    ({ operator, left, right }) => operator !== "scramble" && (follows(left, depth) || follows(right, depth)),
  );

function remedyFor({ site: { node, loops }, reference }: Use, team: Team, lineBytes: number): string {
  const shared = team.loops[team.loops.length - 1];
  const inner = loops.filter((loop) => loop.depth > shared.depth);
  const stride = Math.abs((node.offset.coefficients[shared.depth] ?? 0) * shared.step);
  const pad = `give each thread's part of ${code(reference.name)} whole ${lineBytes} B lines`;
  if (inner.length > 0 && inner.every((loop) => !dependsOn(node.offset, loop.depth))) {
    return `Accumulate in a local variable and store it once, use a \`reduction\` clause, or ${pad}.`;
  }
  if (team.chunk && stride > 0) {
    return `Use \`schedule(static)\`, or chunks of a multiple of ${Math.ceil(lineBytes / stride)} iterations.`;
  }
  return `Share out a loop that steps by whole lines, or ${pad}.`;
}
