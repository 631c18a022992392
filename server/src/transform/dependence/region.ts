import { constantValue } from "../../program/arithmetic";
import type { Expression, Place, Reference, Scalar } from "../../program/expression";
import type { Loop, Program, Routine, Statement } from "../../program/program";
import {
  expressionsOf,
  expressionsOfPlace,
  referencesOf,
  statementsIn,
  subexpressions,
} from "../../program/walk";
import { type Root, aliasingOf, typesMayAlias } from "./aliasing";
import { type Location, type Scope, locate } from "./location";
import { type System, atom, both, minus, plus, scaled } from "./polynomial";
import { type Reduction, reductionOf } from "./reduction";
import { assignedIn, isIntegral, loopsIn, sameExpression } from "./syntax";
import { ANYWHERE, Values } from "./values";

/** A reference, over all the iterations that execute it. */
export interface Access {
  readonly reference: Reference;
  readonly statement: Statement;
  /** The loops of the region round it, outermost first. */
  readonly loops: readonly Loop[];
  /** Holds in every such iteration. */
  readonly domain: System;
  readonly location?: Location;
  /** Set on the write of `a[k] += x`, and on its read of `a[k]`. */
  readonly reduction?: Reduction;
}

/** A named factor above this is taken for the length of a row, not for a count of components. */
const SHORTEST_ROW = 16;

/** 1 for a loop that counts up, -1 for one that counts down, nothing where only a run would tell. */
export function directionOf({ step, progression, syntax }: Loop): 1 | -1 | undefined {
  if (progression !== "add") return undefined;
  const value = constantValue(step);
  if (value) return value > 0 ? 1 : -1;
  const comparison = syntax.kind === "written" ? syntax.comparison?.[0] : undefined;
  return comparison === "<" ? 1 : comparison === ">" ? -1 : undefined;
}

/**
 * Consecutive statements, such as one loop or two siblings, with their accesses in symbolic form.
 * Whatever they do not assign is a size that may have any value, the indices of outer loops included.
 */
export class Region {
  readonly accesses: Access[] = [];
  readonly assigned: ReadonlySet<Scalar>;
  readonly values: Values;
  /** The atom of each loop's index. */
  readonly indices = new Map<Loop, string>();
  /** What each loop's own header says of its index. */
  readonly ranges = new Map<Loop, System>();
  private readonly stores: readonly Reference[];
  private readonly changeable = new Map<Reference, boolean>();

  constructor(
    readonly program: Program,
    readonly routine: Routine,
    readonly body: readonly Statement[],
  ) {
    this.assigned = assignedIn(body);
    this.stores = statementsIn(body).flatMap((each) => (each.kind === "store" ? [each.target] : []));
    this.values = new Values(this.assigned, sizesOf(body), (load) => this.mayChange(load));
    this.walk(body, [], ANYWHERE, { known: new Map(), pointers: new Map() });
  }

  /** Pointers that only might overlap count as apart: `conflictsIn` makes that a condition. */
  private mayChange(load: Reference): boolean {
    const hits = ({ place, type }: Reference): boolean => {
      const [a, b] = [baseOf(place), baseOf(load.place)];
      if (sameRoot(a, b)) return !inSeparateFields(place, load.place);
      if ([a, b].some((root) => root.kind !== "aggregate" && !this.isFixedPointer(root))) {
        return typesMayAlias(type, load.type) && (load.type.kind !== "pointer" || !isIntegral(type));
      }
      return aliasingOf(this.program, this.routine, a, b).kind === "overlap";
    };
    if (!this.changeable.has(load)) this.changeable.set(load, this.stores.some(hits));
    return this.changeable.get(load) === true;
  }

  private isFixedPointer(root: Expression): boolean {
    return subexpressions([root]).every(
      (each) => each.kind !== "variable" || !this.assigned.has(each.variable),
    );
  }

  private walk(body: readonly Statement[], loops: readonly Loop[], domain: System, outer: Scope): void {
    const scope = { known: new Map(outer.known), pointers: new Map(outer.pointers) };
    const forget = (scalar: Scalar): void => {
      scope.known.delete(scalar);
      scope.pointers.delete(scalar);
    };
    for (const statement of body) {
      this.record(statement, loops, domain, scope);
      if (statement.kind === "assign") {
        const { target, value } = statement;
        const number =
          isIntegral(target.type) && target.type.bytes >= 4 && this.values.of(value, scope.known);
        const pointer =
          target.type.kind === "pointer" && locate({ root: value, path: [] }, this.values, scope);
        forget(target);
        if (number) scope.known.set(target, number);
        if (pointer) scope.pointers.set(target, pointer);
        continue;
      }
      if (statement.kind === "branch") {
        for (const outcome of [true, false]) {
          const guard = this.values.guard(statement.condition, outcome, scope.known);
          this.walk(outcome ? statement.then : statement.otherwise, loops, both(domain, guard), scope);
        }
      }
      const range = statement.kind === "loop" && this.rangeOf(statement, scope);
      assignedIn([statement]).forEach(forget);
      if (range) {
        const known = new Map(scope.known).set(statement.index, atom(range.index));
        this.walk(statement.body, [...loops, statement], both(domain, range.system), { ...scope, known });
      }
      if (statement.kind === "unsupported") this.walk(statement.body, loops, domain, scope);
    }
  }

  private record(statement: Statement, loops: readonly Loop[], domain: System, scope: Scope): void {
    const update = statement.kind === "store" ? reductionOf(statement) : undefined;
    for (const reference of referencesOf(statement)) {
      const own =
        reference.access === "write" ||
        update?.reads.some((each) => each.kind === "load" && each.reference === reference);
      const location = locate(reference.place, this.values, scope);
      this.accesses.push({
        reference,
        statement,
        loops,
        domain,
        location,
        reduction: own ? update : undefined,
      });
    }
  }

  private rangeOf(loop: Loop, { known }: Scope): { index: string; system: System } {
    const index = this.values.varying();
    const direction = directionOf(loop);
    let system = ANYWHERE;
    if (direction) {
      const [from, to] = direction > 0 ? (["max", "min"] as const) : (["min", "max"] as const);
      const starts = this.values.extremes(loop.first, from, known).map((first) => minus(atom(index), first));
      const ends = this.values.extremes(loop.last, to, known).map((last) => minus(last, atom(index)));
      const step = this.values.of(loop.step, known);
      const skips = step.size === 1 && Math.abs(step.get("") ?? 1) > 1 && starts.length === 1;
      const zero = skips ? [plus(starts[0], atom(this.values.varying()), -(step.get("") ?? 1))] : [];
      system = { zero, nonNegative: [...starts, ...ends].map((each) => scaled(each, direction)) };
    }
    this.indices.set(loop, index);
    this.ranges.set(loop, system);
    return { index, system };
  }
}

/** The named constants that a user would change to resize the problem: in bounds, or the length of a row. */
function sizesOf(body: readonly Statement[]): Set<string> {
  const bounds = subexpressions(loopsIn(body).flatMap(({ first, last }) => [first, last]));
  const statements = statementsIn(body);
  const addresses = statements.flatMap((each) => referencesOf(each).flatMap(({ place }) => indicesOf(place)));
  const temporaries = statements.flatMap((each) => (each.kind === "assign" ? expressionsOf(each) : []));
  const factors = subexpressions([...addresses, ...temporaries])
    .flatMap((each) => (each.kind === "binary" && each.operator === "*" ? [each.left, each.right] : []))
    .filter((each) => each.kind === "constant" && each.value > SHORTEST_ROW);
  return new Set(
    [...bounds, ...factors].flatMap((each) => (each.kind === "constant" && each.name ? [each.name] : [])),
  );
}

function indicesOf({ root, path }: Place): Expression[] {
  const indices = path.flatMap((step) => (step.kind === "subscript" ? [step.index] : []));
  return [...expressionsOfPlace({ root, path: [] }), ...indices];
}

/** The aggregate or pointer that a place starts from. */
export function baseOf({ root }: Place): Root {
  if (root.kind === "convert") return baseOf({ root: root.operand, path: [] });
  return root.kind === "address" ? baseOf(root.place) : root;
}

export const sameRoot = (a: Root, b: Root): boolean =>
  a.kind === "aggregate" || b.kind === "aggregate" ? a === b : sameExpression(a, b);

function inSeparateFields(a: Place, b: Place): boolean {
  if (!sameRoot(a.root, b.root)) return false;
  for (const [at, x] of a.path.entries()) {
    const y = b.path.at(at);
    if (x.kind === "field" && y?.kind === "field" && x.offset !== y.offset) return !x.overlaid && !y.overlaid;
    if (x.kind !== y?.kind || (x.kind === "field" && x.overlaid)) return false;
  }
  return false;
}
