import { evaluate } from "../bind/formula";
import type { Formula, Term } from "../bind/kernel";

/**
 * Finds how long formulas stay linear while one loop runs on from its present iteration. That turns clamped
 * and wrapped subscripts, and conditions on indices, into a few long runs.
 */
export class Stretch {
  /** Every formula asked about so far keeps its slope for this many iterations, the present one included. */
  constructor(
    private readonly indices: ArrayLike<number>,
    private readonly depth: number,
    private readonly step: number,
    public length: number,
  ) {}

  /** How far the formula moves in each iteration of the stretch, which this may shorten. */
  slopeOf(formula: Formula): number {
    let slope = (formula.coefficients[this.depth] ?? 0) * this.step;
    for (const term of formula.terms) if (this.length > 1) slope += term.scale * this.slopeOfTerm(term);
    return slope;
  }

  /** Whether a condition holds, shortening the stretch so that it does throughout or not at all. */
  holds(condition: Formula): boolean {
    const value = evaluate(condition, this.indices);
    this.keepSign(value, this.slopeOf(condition));
    return value !== 0;
  }

  private keepSign(value: number, slope: number): void {
    if (slope === 0) return;
    if (value === 0) this.length = 1;
    else if (value * slope < 0) this.length = Math.min(this.length, Math.ceil(-value / slope));
  }

  /** Keeps a value that starts within `low` to `high` there. */
  private keepWithin(value: number, slope: number, low: number, high: number): void {
    const room = slope > 0 ? high - value : value - low;
    this.length = Math.min(this.length, Math.floor(room / Math.abs(slope)) + 1);
  }

  private slopeOfTerm({ operator, left, right }: Term): number {
    const leftSlope = this.slopeOf(left);
    const rightSlope = this.slopeOf(right);
    if (leftSlope === 0 && rightSlope === 0) return 0;
    const a = evaluate(left, this.indices);
    const b = evaluate(right, this.indices);
    switch (operator) {
      case "*":
        if (leftSlope !== 0 && rightSlope !== 0) break;
        return leftSlope * b + rightSlope * a;
      case "min":
      case "max":
        this.keepSign(a - b, leftSlope - rightSlope);
        return a < b === (operator === "min") ? leftSlope : rightSlope;
      case "<":
      case "<=":
      case ">":
      case ">=":
      case "==":
      case "!=":
        this.keepSign(a - b, leftSlope - rightSlope);
        return 0;
      case "&&":
      case "||":
        this.keepSign(a, leftSlope);
        this.keepSign(b, rightSlope);
        return 0;
      case "/":
      case "%":
      case ">>":
      case "&": {
        const divisor = operator === ">>" ? 2 ** b : operator === "&" ? b + 1 : b;
        const isDivision = operator !== "&" || Number.isInteger(Math.log2(divisor));
        if (rightSlope !== 0 || a < 0 || divisor < 1 || !isDivision) break;
        const isQuotient = operator === "/" || operator === ">>";
        if (leftSlope % divisor === 0) {
          this.keepWithin(a, leftSlope, 0, Infinity);
          return isQuotient ? leftSlope / divisor : 0;
        }
        this.keepWithin(a % divisor, leftSlope, 0, divisor - 1);
        return isQuotient ? 0 : leftSlope;
      }
    }
    this.length = 1;
    return 0;
  }
}
