import { constantValue, OPPOSITES } from "../../program/arithmetic";
import type { Expression, Reference, Scalar } from "../../program/expression";
import { operandsOf, subexpressions } from "../../program/walk";
import { type Polynomial, type System, atom, atomsOf, both, integer, isVarying } from "./polynomial";
import { minus, plus, scaled, shifted, times } from "./polynomial";
import { asExtremum, isIntegerValued, sameExpression, scalarsIn } from "./syntax";

/** What the scalars assigned so far in this iteration hold. */
export type Known = ReadonlyMap<Scalar, Polynomial>;

export const ANYWHERE: System = { zero: [], nonNegative: [] };

/** Turns integer expressions into polynomials. What is no polynomial becomes an atom, which loses only precision. */
export class Values {
  /** The expression behind each `s` atom, by its number. */
  private readonly symbols: Expression[] = [];
  /** The varying atoms that each `v` atom was computed from, by its number. */
  private readonly inputs: string[][] = [];

  constructor(
    private readonly assigned: ReadonlySet<Scalar>,
    /** The named constants that count as sizes, and so may have any value. */
    private readonly sizes: ReadonlySet<string>,
    readonly mayChange: (reference: Reference) => boolean,
  ) {}

  /** A new atom that differs from one iteration to the next. */
  varying(inputs: string[] = []): string {
    return `v${this.inputs.push(inputs) - 1}`;
  }

  inputsOf(name: string): readonly string[] {
    return isVarying(name) ? this.inputs[Number(name.slice(1))] : [];
  }

  expressionOf(name: string): Expression | undefined {
    return isVarying(name) ? undefined : this.symbols[Number(name.slice(1))];
  }

  /** Whether the expression has one value throughout the code under test. */
  isInvariant(expression: Expression): boolean {
    return subexpressions([expression]).every((each) => {
      if (each.kind === "variable") return !this.assigned.has(each.variable);
      if (each.kind === "load") return !this.mayChange(each.reference);
      return each.kind !== "call" && each.kind !== "allocate";
    });
  }

  of(expression: Expression, known: Known): Polynomial {
    if (!isIntegerValued(expression)) return this.atomFor(expression, known);
    switch (expression.kind) {
      case "constant":
        if (expression.name && this.sizes.has(expression.name)) break;
        return integer(expression.value);
      case "variable":
        return known.get(expression.variable) ?? this.atomFor(expression, known);
      case "convert":
        if (expression.type.bytes < 4) break;
        return this.of(expression.operand, known);
      case "binary": {
        const operation = { "+": plus, "-": minus, "*": times }[expression.operator as string];
        if (operation) return operation(this.of(expression.left, known), this.of(expression.right, known));
        const shift = expression.operator === "<<" ? constantValue(expression.right) : undefined;
        if (shift === undefined || shift < 0 || shift > 16 || this.holdsSize(expression.right)) break;
        return scaled(this.of(expression.left, known), 2 ** shift);
      }
    }
    const value = this.holdsSize(expression) ? undefined : constantValue(expression);
    return value === undefined ? this.atomFor(expression, known) : integer(value);
  }

  private holdsSize(expression: Expression): boolean {
    return subexpressions([expression]).some(
      (each) => each.kind === "constant" && this.sizes.has(each.name ?? ""),
    );
  }

  private atomFor(expression: Expression, known: Known): Polynomial {
    if (this.isInvariant(expression)) {
      const at = this.symbols.findIndex((each) => sameExpression(each, expression));
      return atom(`s${at >= 0 ? at : this.symbols.push(expression) - 1}`);
    }
    const inputs = scalarsIn([expression]).flatMap((each) =>
      [...(known.get(each)?.keys() ?? [])].flatMap(atomsOf),
    );
    return atom(this.varying(inputs.flatMap((name) => [name, ...this.inputsOf(name)])));
  }

  /** The values of which the expression is the least, or the greatest. */
  extremes(expression: Expression, which: "min" | "max", known: Known): Polynomial[] {
    const form = asExtremum(expression);
    if (form.kind === "binary" && isIntegerValued(form)) {
      if (form.operator === which)
        return operandsOf(form).flatMap((each) => this.extremes(each, which, known));
      if (form.operator === "+" || form.operator === "-") {
        const right = this.of(form.right, known);
        return this.extremes(form.left, which, known).map((left) =>
          plus(left, right, form.operator === "+" ? 1 : -1),
        );
      }
    }
    return [this.of(expression, known)];
  }

  /** Constraints that follow from the outcome of a condition. What cannot be stated is left out. */
  guard(condition: Expression, outcome: boolean, known: Known): System {
    if (condition.kind !== "binary") return ANYWHERE;
    if (condition.operator === (outcome ? "&&" : "||")) {
      return both(this.guard(condition.left, outcome, known), this.guard(condition.right, outcome, known));
    }
    const opposite = OPPOSITES[condition.operator];
    if (!opposite || !operandsOf(condition).every(isIntegerValued)) return ANYWHERE;
    if (subexpressions([condition]).some(isUnsigned)) return ANYWHERE;
    const operator = outcome ? condition.operator : opposite;
    const excess = minus(this.of(condition.left, known), this.of(condition.right, known));
    if (operator === "!=") return ANYWHERE;
    if (operator === "==") return { zero: [excess], nonNegative: [] };
    const margin = scaled(excess, operator.startsWith(">") ? 1 : -1);
    return { zero: [], nonNegative: [shifted(margin, operator.endsWith("=") ? 0 : -1)] };
  }
}

/** Unsigned values wrap round, so their comparisons are not those of the integers. */
export function isUnsigned(expression: Expression): boolean {
  if (expression.kind === "variable") return expression.variable.type.kind === "unsigned";
  if (expression.kind === "load") return expression.reference.type.kind === "unsigned";
  return expression.kind === "convert" && expression.type.kind === "unsigned";
}
