import { type Expression, type Scalar, valueOf, type Variable } from "../../../program/expression";
import { operandsOf, subexpressions } from "../../../program/walk";
import { refuse } from "../refusal";
import { type Piece, textOf, writtenOf } from "../text/piece";
import { type Entity, INTEGER, scalarTypeOf } from "./entity";

const MOST_PARTS = 200;

type Guess = Extract<Entity, { kind: "scalar" }>;

/** Names that a missing module or include file must declare. Each is taken for an integer of unknown value. */
export class Guesses {
  private readonly entities = new Map<string, Guess>();
  private readonly reasons = new Map<Scalar, string>();

  constructor(private readonly globals: Variable[]) {}

  get any(): boolean {
    return this.reasons.size > 0;
  }

  guess(name: Piece, reason: string): Guess {
    const known = this.entities.get(textOf(name));
    if (known) return known;
    // For all we know it is volatile or shares storage, so no rewrite of code that uses it can be proved.
    const variable: Scalar = {
      kind: "scalar",
      name: writtenOf(name),
      storage: "global",
      type: scalarTypeOf(INTEGER),
      volatile: true,
    };
    const entity = { kind: "scalar", type: INTEGER, variable, fixed: true } as const;
    this.entities.set(textOf(name), entity);
    this.reasons.set(variable, reason);
    this.globals.push(variable);
    return entity;
  }

  /** Whether the value would be a constant if the missing files were there. */
  decide(value: Expression): boolean {
    const parts = this.any ? subexpressions([value]) : [];
    const isGuess = (part: Expression): boolean =>
      part.kind === "variable" && this.reasons.has(part.variable);
    return (
      parts.some(isGuess) &&
      parts.every((part) => isGuess(part) || ["constant", "binary", "select", "convert"].includes(part.kind))
    );
  }

  /** The value of a `PARAMETER` that guesses decide. These can double in length, so a long one is a guess itself. */
  derive(name: Piece, value: Expression): Expression {
    if (subexpressions([value]).length <= MOST_PARTS) return value;
    const reason = `\`${writtenOf(name)}\` is defined by names that are not declared`;
    return valueOf(this.guess(name, reason).variable);
  }

  reasonFor(entity: Entity | undefined): string | undefined {
    return entity?.kind === "scalar" ? this.reasons.get(entity.variable) : undefined;
  }

  /** For a place where the name may as well be an array or a record. Subscripts and arguments are let pass. */
  refuseIn(value: Expression): void {
    if (!this.any || value.kind === "load" || value.kind === "address" || value.kind === "call") return;
    const reason = value.kind === "variable" && this.reasons.get(value.variable);
    if (reason) refuse(reason);
    for (const operand of operandsOf(value)) this.refuseIn(operand);
  }
}
