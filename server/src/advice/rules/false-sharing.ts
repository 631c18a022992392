import { dependsOn } from "../../bind/formula";
import type { Formula } from "../../bind/kernel";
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
    const { lineBytes } = context.machine.levels[0];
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
      return [
        { rule: this, severity: "warning", nest, uses, problem, remedy: remedyFor(use, team, lineBytes) },
      ];
    });
  },
};

/**
 * No thread has elements of its own: all walk the same ones, or data picks them. That is a work array that a
 * directive out of sight makes private, or else a race, and padding helps neither.
 */
function isScratch({ site: { node, loops } }: Use, team: Team): boolean {
  if (!team.shared.has(node)) return false;
  const dealt = team.loops.map(({ depth }) => depth);
  const inner = loops.filter(({ depth }) => depth > Math.max(...dealt));
  const differs = (formula: Formula): boolean => dealt.some((depth) => follows(formula, depth));
  for (const { depth, first, last } of inner) if (differs(first) || differs(last)) dealt.push(depth);
  return !differs(node.offset);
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
