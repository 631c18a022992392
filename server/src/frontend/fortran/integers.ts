import { constantValue, OPERATIONS } from "../../program/arithmetic";
import { binary, type BinaryOperator, constant, type Expression } from "../../program/expression";
import { subexpressions } from "../../program/walk";

export const ZERO = constant(0);
export const ONE = constant(1);

export const is = (expression: Expression, value: number): boolean => constantValue(expression) === value;

export function opaque(text: string, operands: readonly Expression[] = []): Expression {
  return { kind: "opaque", text, operands };
}

export function select(condition: Expression, then: Expression, otherwise: Expression): Expression {
  return { kind: "select", condition, then, otherwise };
}

/** Evaluating it twice would count its memory accesses or its calls twice. */
export function hasEffects(expression: Expression): boolean {
  return subexpressions([expression]).some(({ kind }) => kind === "load" || kind === "call");
}

function fold(operator: BinaryOperator, left: Expression, right: Expression): Expression {
  const value = OPERATIONS[operator](constantValue(left) ?? NaN, constantValue(right) ?? NaN);
  return Number.isSafeInteger(value) ? constant(value) : binary(operator, left, right);
}

function shifted(expression: Expression, amount: number): Expression {
  if (amount === 0) return expression;
  if (expression.kind === "binary" && (expression.operator === "+" || expression.operator === "-")) {
    const known = constantValue(expression.right);
    if (known !== undefined)
      return shifted(expression.left, amount + (expression.operator === "+" ? known : -known));
  }
  return fold(amount < 0 ? "-" : "+", expression, constant(Math.abs(amount)));
}

export function add(left: Expression, right: Expression): Expression {
  const [a, b] = [constantValue(left), constantValue(right)];
  if (b !== undefined) return shifted(left, b);
  return a === undefined ? binary("+", left, right) : shifted(right, a);
}

export function subtract(left: Expression, right: Expression): Expression {
  const known = constantValue(right);
  return known === undefined ? binary("-", left, right) : shifted(left, -known);
}

export function multiply(left: Expression, right: Expression): Expression {
  return is(left, 1) ? right : is(right, 1) ? left : fold("*", left, right);
}

export const product = (factors: readonly Expression[]): Expression => factors.reduce(multiply, ONE);

/** How many values `first:last:step` takes. Zero or less means none. */
export function countOf(first: Expression, last: Expression, step: Expression = ONE): Expression {
  const distance = difference(last, first);
  const length = add(distance === undefined ? subtract(last, first) : constant(distance), step);
  if (is(step, 1)) return is(first, 1) ? last : length;
  return is(step, -1) ? add(subtract(first, last), ONE) : fold("/", length, step);
}

function alike(a: Expression, b: Expression): boolean {
  if (a === b) return true;
  if (a.kind === "variable" && b.kind === "variable") return a.variable === b.variable;
  if (a.kind !== "binary" || b.kind !== "binary" || a.operator !== b.operator) return false;
  return difference(a.left, b.left) === 0 && difference(a.right, b.right) === 0;
}

/** `a - b`, where that is the same for all values of the variables. */
export function difference(a: Expression, b: Expression): number | undefined {
  const terms: { atom: Expression; factor: number }[] = [];
  let rest = 0;
  function collect(expression: Expression, factor: number): void {
    const known = constantValue(expression);
    if (known !== undefined) return void (rest += known * factor);
    if (expression.kind === "binary") {
      const { operator, left, right } = expression;
      if (operator === "+" || operator === "-") {
        collect(left, factor);
        return collect(right, operator === "+" ? factor : -factor);
      }
      const [byLeft, byRight] = operator === "*" ? [constantValue(left), constantValue(right)] : [];
      if (byLeft !== undefined) return collect(right, factor * byLeft);
      if (byRight !== undefined) return collect(left, factor * byRight);
    }
    const term = terms.find(({ atom }) => alike(atom, expression));
    if (term) term.factor += factor;
    else terms.push({ atom: expression, factor });
  }
  collect(a, 1);
  collect(b, -1);
  return terms.every(({ factor }) => factor === 0) ? rest : undefined;
}
