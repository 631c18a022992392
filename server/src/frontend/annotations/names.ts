import { arrayNamesOf } from "../../program/annotations";
import type { Language, Routine } from "../../program/program";
import type { Expression, Reference, Scalar, ScalarType } from "../../program/expression";
import { expressionsOf, referencesOf, statementsIn, subexpressions } from "../../program/walk";

/** `size` is an integer, in a variable or in memory; `indices` is an array of integers. */
type Role = "size" | "indices" | "constant";

const isInteger = ({ kind }: ScalarType): boolean => kind === "integer" || kind === "unsigned";

/** The names that an annotation can use in some routines. */
export class Names {
  private readonly spellings = new Map<string, Set<string>>();
  /** Some of the code could not be read, and its names are missing. */
  readonly incomplete: boolean;

  constructor(
    routines: readonly Routine[],
    private readonly language: Language,
  ) {
    const statements = routines.flatMap(({ body }) => statementsIn(body));
    this.incomplete = statements.some(({ kind }) => kind === "unsupported");
    for (const { parameters } of routines) parameters.forEach((each) => this.addScalar(each));
    for (const statement of statements) {
      if (statement.kind === "assign") this.addScalar(statement.target);
      if (statement.kind === "evaluate") statement.clobbers?.forEach((each) => this.addScalar(each));
      for (const each of subexpressions(expressionsOf(statement))) this.addExpression(each);
      for (const reference of referencesOf(statement)) this.addReference(reference);
    }
  }

  /** Each way in which the source writes the name in this role. */
  spellingsOf(role: Role, name: string): string[] {
    return [...(this.spellings.get(this.keyOf(role, name)) ?? [])];
  }

  private addExpression(expression: Expression): void {
    if (expression.kind === "variable") this.addScalar(expression.variable);
    if (expression.kind === "constant" && expression.name) this.add("constant", expression.name);
  }

  private addScalar({ name, type }: Scalar): void {
    if (type.kind !== "pointer" && type.kind !== "real" && type.kind !== "complex") this.add("size", name);
  }

  private addReference(reference: Reference): void {
    if (!isInteger(reference.type)) return;
    this.add("size", reference.text);
    for (const name of arrayNamesOf(reference)) this.add("indices", name);
  }

  private add(role: Role, name: string): void {
    const key = this.keyOf(role, name);
    this.spellings.set(key, (this.spellings.get(key) ?? new Set<string>()).add(name));
  }

  private keyOf(role: Role, name: string): string {
    return `${role} ${(this.language === "c" ? name : name.toLowerCase()).replace(/\s/g, "")}`;
  }
}
