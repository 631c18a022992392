import { TRIPS } from "../program/annotations";
import { OPPOSITES } from "../program/arithmetic";
import type { Loop, Routine, Statement } from "../program/program";
import { childrenOf } from "../program/walk";
import { chooseDefaults, essentialsOf } from "./defaults";
import { sizesThatRun } from "./empty-loops";
import { add, combine, fixed, fixedValue, indexAt } from "./formula";
import { indexIntervals, intervalOf, type Sizes } from "./intervals";
import type { AccessNode, Assumed, Formula, Kernel, Nest, Node, Region } from "./kernel";
import { withModels } from "./models";
import {
  type Block,
  exitNotTaken,
  mapPlan,
  type Plan,
  type PlanAccess,
  type PlanGuard,
  type PlanLoop,
} from "./plan";
import type { Survey } from "./survey";
import {
  type Atom,
  leavesOfAtom,
  number,
  numberIn,
  ofAtom,
  replace,
  settle,
  solved,
  type Sum,
  unknownsIn,
  varies,
} from "./symbolic";

const ORIGIN_ORDER: Record<Region["origin"], number> = { static: 0, stack: 1, heap: 2, unknown: 2 };

class Obstacle extends Error {}

/** The outermost loops of some statements, in source order. */
export function nestsIn(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) =>
    statement.kind === "loop" || (statement.kind === "unsupported" && statement.isLoop)
      ? [statement]
      : nestsIn(childrenOf(statement)),
  );
}

/** Gives each unknown a value, and turns plans into a kernel. `guesses` counts the values made up. */
export function resolve(
  survey: Survey,
  routine: Routine,
  found: ReadonlyMap<Statement, Plan>,
): { kernel: Kernel; guesses: number } {
  const sources = nestsIn(routine.body);
  const written = sources.map((source) => mapPlan(found.get(source) ?? [], solved));
  const plans = openForks(withModels(written, (name) => survey.given(name, routine)));
  const sizes = chooseDefaults(plans);
  const regions = new Map<Block, Region>();
  const isResized = survey.annotationsOf(routine, "size").length > 0;
  const used = new Set<Block>();
  const nests = sources.map((source, at): Nest => {
    if (source.kind === "unsupported") return { status: "skipped", source, reason: source.reason };
    const resolver = new NestResolver(survey, sizesThatRun(plans[at], sizes), regions, isResized);
    try {
      const body = resolver.nodes(plans[at], []);
      for (const block of resolver.blocks) used.add(block);
      return {
        status: "analyzed",
        source: source as Loop,
        body,
        assumptions: [...resolver.assumptions],
        assumed: [...resolver.assumed.values()],
      };
    } catch (problem) {
      if (!(problem instanceof Obstacle)) throw problem;
      return { status: "skipped", source, reason: problem.message };
    }
  });
  const ordered = [...regions]
    .filter(([block]) => used.has(block))
    .sort(([a], [b]) => ORIGIN_ORDER[a.origin] - ORIGIN_ORDER[b.origin] || a.position - b.position);
  return { kernel: { routine, regions: ordered.map(([, region]) => region), nests }, guesses: sizes.size };
}

/** A value set under a condition on sizes follows from those sizes, and needs no default of its own. */
function openForks(plans: readonly Plan[]): readonly Plan[] {
  const needed = essentialsOf(plans).flatMap(unknownsIn);
  if (!needed.some(({ fork }) => fork)) return plans;
  const names = new Set(needed.filter(({ fork }) => !fork).map(({ name }) => name));
  const opened = new Map<Atom, Sum | undefined>();
  const open = (sum: Sum): Sum =>
    replace(sum, (leaf) => {
      if (leaf.kind !== "unknown" || !leaf.fork) return undefined;
      if (!opened.has(leaf)) {
        const decided = unknownsIn(open(leaf.fork.condition)).every(({ name }) => names.has(name));
        const value = decided ? open(leaf.fork.value) : undefined;
        opened.set(leaf, value?.data ? undefined : value);
      }
      return opened.get(leaf);
    });
  return plans.map((plan) => mapPlan(plan, open));
}

class NestResolver {
  readonly assumptions = new Set<string>();
  readonly assumed = new Map<string, Assumed>();
  readonly blocks = new Set<Block>();

  constructor(
    private readonly survey: Survey,
    private readonly sizes: Sizes,
    private readonly regions: Map<Block, Region>,
    /** An annotation gives the routine sizes that its callers' allocations know nothing of. */
    private readonly isResized: boolean,
  ) {}

  nodes(plan: Plan, loops: readonly PlanLoop[]): Node[] {
    return plan.flatMap((node): Node[] => {
      switch (node.kind) {
        case "loop":
          return this.loop(node, loops);
        case "guard":
          return this.guard(node, loops);
        case "access":
          return [this.access(node, loops)];
        case "obstacle":
          throw new Obstacle(node.text);
        case "assumption":
          this.assume(node.text, node.assumed);
          return [];
      }
    });
  }

  private assume(sentence: string, assumed?: Assumed): void {
    this.assumptions.add(sentence);
    if (assumed) this.assumed.set(assumed.name, assumed);
  }

  private loop(loop: PlanLoop, outer: readonly PlanLoop[]): Node[] {
    const { source, depth } = loop;
    const name = `the loop on line ${this.survey.lineOf(source.span)}`;
    const [first, last, stride] = [loop.first, loop.last, loop.step].map((sum) =>
      this.checked(sum, outer, `a bound of ${name}`),
    );
    const step = stride.constant;
    if (step === 0) throw new Obstacle(`${name} has a step of zero`);
    const [from, to] = [fixedValue(first), fixedValue(last)];
    if (from !== undefined && to !== undefined && (to - from) * step < 0) return [];
    const body = this.nodes(loop.body, [...outer, loop]);
    // A count of trips already says that the loop's own test holds so long.
    if (source.last.kind === "variable" && TRIPS.test(source.last.variable.name))
      this.assumptions.delete(exitNotTaken(this.survey.lineOf(source.span)));
    return [{ kind: "loop", source, depth, first, last, step, body }];
  }

  private guard(guard: PlanGuard, loops: readonly PlanLoop[]): Node[] {
    const { holds, sentence } = guard.fallback;
    const undecided = (part: Sum): boolean =>
      part.data !== undefined || unknownsIn(part).some(({ name }) => !this.sizes.has(name));
    const settled = settle(guard.condition, holds, undecided);
    if (settled !== guard.condition && sentence) this.assumptions.add(sentence);
    const condition = this.formula(settled);
    const known = fixedValue(condition);
    if (known !== undefined) return this.nodes(known ? guard.then : guard.otherwise, loops);
    const [then, otherwise] = [this.nodes(guard.then, loops), this.nodes(guard.otherwise, loops)];
    return then.length + otherwise.length > 0 ? [{ kind: "guard", condition, then, otherwise }] : [];
  }

  private access(
    { reference, block, offset: sum, modelled }: PlanAccess,
    loops: readonly PlanLoop[],
  ): AccessNode {
    const offset = this.checked(sum, loops, `the address of \`${reference.text}\``);
    const region = this.regions.get(block) ?? {
      name: block.name ?? reference.name,
      origin: block.origin,
      bytes: block.bytes && numberIn(block.bytes),
    };
    const reach = (): number => intervalOf(sum, indexIntervals(loops, this.sizes), this.sizes)[1];
    if (this.isResized && reach() >= (region.bytes ?? Infinity)) Object.assign(region, { bytes: undefined });
    this.regions.set(block, region);
    this.blocks.add(block);
    if (block.rowPitch) {
      const bytes = this.formula(block.rowPitch).constant.toLocaleString("en-US");
      this.assumptions.add(
        `The rows of \`${region.name}\` are assumed to follow each other, ${bytes} B apart.`,
      );
    }
    const assumedStride =
      modelled ||
      block.rowPitch !== undefined ||
      sum.products.some(({ atoms }) => {
        const leaves = atoms.flatMap((atom) => leavesOfAtom(atom));
        const steps = leaves.flatMap((leaf) => (leaf.kind === "index" ? [loops[leaf.depth].step] : []));
        const scaled = leaves.some((leaf) => leaf.kind === "unknown");
        return steps.some((step) => scaled || numberIn(step) === undefined);
      });
    return { kind: "access", reference, region, offset, assumedStride };
  }

  private checked(sum: Sum, loops: readonly PlanLoop[], subject: string): Formula {
    if (sum.data) throw new Obstacle(`${subject} depends on ${sum.data}`);
    const formula = this.formula(sum);
    if (!isFinite(formula)) throw new Obstacle(`${subject} divides by zero`);
    const extremes = intervalOf(sum, indexIntervals(loops, this.sizes), this.sizes);
    if (extremes.some((each) => Number.isFinite(each) && Math.abs(each) > Number.MAX_SAFE_INTEGER)) {
      throw new Obstacle(`${subject} passes 2^53`);
    }
    return formula;
  }

  /** Settles the choices that sizes decide, so that nothing is assumed of the arm that is not taken. */
  private decided(sum: Sum): Sum {
    return replace(
      sum,
      () => undefined,
      (operation) => {
        if (!isComparison(operation) || varies(ofAtom(operation))) return undefined;
        const value = fixedValue(this.atom(operation));
        return value === undefined ? undefined : number(value);
      },
    );
  }

  private formula(sum: Sum): Formula {
    const { constant, products } = this.decided(sum);
    let total = fixed(constant);
    for (const { factor, atoms } of products) {
      // Sizes go first, so that they fold into the coefficient.
      const parts = atoms.map((atom) => this.atom(atom));
      const known = parts.reduce((all, part) => all * (fixedValue(part) ?? 1), factor);
      const varying = parts.filter((part) => fixedValue(part) === undefined);
      const product = varying.reduce((all, part) => combine("*", all, part), fixed(1));
      total = add(total, combine("*", product, fixed(known)));
    }
    return total;
  }

  private atom(atom: Atom): Formula {
    if (atom.kind === "index") return indexAt(atom.depth);
    if (atom.kind === "operation")
      return combine(atom.operator, this.formula(atom.left), this.formula(atom.right));
    if (atom.kind !== "unknown") throw new Obstacle("it depends on a value that cannot be followed");
    const size = this.sizes.get(atom.name) ?? 1;
    const { name, model, pitch } = atom;
    if (model) this.assume(model.sentence(size), model.assumed?.(size));
    else if (!pitch) this.assume(`\`${name}\` is assumed to be ${size}.`, { name, value: size });
    return fixed(size);
  }
}

const isComparison = (atom: Atom): boolean => atom.kind === "operation" && atom.operator in OPPOSITES;

function isFinite({ constant, coefficients, terms }: Formula): boolean {
  const dividesByZero = terms.some(
    (t) => (t.operator === "/" || t.operator === "%") && fixedValue(t.right) === 0,
  );
  const operandsFinite = terms.every((term) => isFinite(term.left) && isFinite(term.right));
  return Number.isFinite(constant) && coefficients.every(Number.isFinite) && !dividesByZero && operandsFinite;
}
