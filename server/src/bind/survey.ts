import type { Annotation, Behaviour } from "../program/annotations";
import type { Aggregate, Call, Scalar, ScalarType, Variable } from "../program/expression";
import { addressedScalar } from "../program/expression";
import type { Program, Routine, Statement } from "../program/program";
import { contains, type Span } from "../program/span";
import { expressionsOf, statementsIn, subexpressions } from "../program/walk";

/** What running some statements can do to sizes, through the routines that they call too. */
export interface Effects {
  readonly assigned: ReadonlySet<Scalar>;
  readonly storesSizes: boolean;
  readonly calls: readonly Call[];
  /** How many statements there are, leaving out those of callees. */
  readonly size: number;
}

const NO_EFFECTS: Effects = { assigned: new Set(), storesSizes: false, calls: [], size: 0 };

export const isReal = (type: ScalarType): boolean => type.kind === "real" || type.kind === "complex";

/** Facts about a program that hold whatever its sizes are. Each is worked out once, when asked for. */
export class Survey {
  private readonly routines: ReadonlyMap<string, Routine>;
  private readonly positions: ReadonlyMap<Variable, number>;
  private readonly effects = new WeakMap<readonly Statement[], Effects>();
  private readonly annotations = new WeakMap<Routine, readonly Annotation[]>();
  private readonly lineStarts = [0];
  private assignedAnywhere?: ReadonlySet<Scalar>;
  private names?: ReadonlySet<string>;

  constructor(
    readonly program: Program,
    private readonly assume: Readonly<Record<string, number>>,
  ) {
    this.routines = new Map(program.routines.map((routine) => [routine.name, routine]));
    this.positions = new Map(program.globals.map((variable, at) => [variable, at]));
    for (const match of program.text.matchAll(/\r\n?|\n/g))
      this.lineStarts.push(match.index + match[0].length);
  }

  routineNamed(name: string): Routine | undefined {
    return this.routines.get(name);
  }

  outlivesCalls(variable: Variable): boolean {
    return variable.storage === "static" || variable.storage === "global" || this.positions.has(variable);
  }

  positionOf(aggregate: Aggregate): number {
    return this.positions.get(aggregate) ?? this.positions.size + (aggregate.declaration?.start ?? 0);
  }

  lineOf(span: Span): number {
    let [low, high] = [0, this.lineStarts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.lineStarts[middle] <= span.start) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The value that the user gave for a name: in the options, or else in an annotation for the routine. */
  given(name: string, routine: Routine): number | undefined {
    return (
      this.assumed(name) ?? this.annotationsOf(routine, "size").findLast((each) => each.name === name)?.value
    );
  }

  behaviourOf(names: readonly string[], routine: Routine): Behaviour | undefined {
    return this.annotationsOf(routine, "behaviour").findLast(({ name }) => names.includes(name))?.value;
  }

  /** Those that hold for a routine. The last one is the nearest. */
  annotationsOf<Kind extends "size" | "behaviour">(
    routine: Routine,
    kind: Kind,
  ): Extract<Annotation, { kind: Kind }>[] {
    const all = routine.included ? [] : (this.program.annotations ?? []);
    const own =
      this.annotations.get(routine) ??
      all.filter((each) => "scope" in each && contains(each.scope, routine.span));
    this.annotations.set(routine, own);
    return own.filter((each): each is Extract<Annotation, { kind: Kind }> => each.kind === kind);
  }

  private assumed(name: string): number | undefined {
    if (Object.hasOwn(this.assume, name)) return this.assume[name];
    const alike = Object.keys(this.assume).find(
      (key) => key.toLowerCase() === name.toLowerCase() && !this.namesScalar(key),
    );
    return alike === undefined ? undefined : this.assume[alike];
  }

  isAssigned(variable: Scalar): boolean {
    this.assignedAnywhere ??= new Set(
      this.program.routines.flatMap((routine) => [...this.effectsOf(routine.body).assigned]),
    );
    return this.assignedAnywhere.has(variable);
  }

  effectsOf(body: readonly Statement[]): Effects {
    const known = this.effects.get(body);
    if (known) return known;
    this.effects.set(body, NO_EFFECTS); // Ends recursion.
    const statements = statementsIn(body);
    const assigned = new Set<Scalar>();
    let storesSizes = false;
    for (const statement of statements) {
      if (statement.kind === "assign") assigned.add(statement.target);
      if (statement.kind === "loop") assigned.add(statement.index);
      if (statement.kind === "evaluate") statement.clobbers?.forEach((each) => assigned.add(each));
      if (statement.kind === "store" && !isReal(statement.target.type)) storesSizes = true;
    }
    const calls = subexpressions(statements.flatMap(expressionsOf)).filter((each) => each.kind === "call");
    for (const call of calls) {
      const callee = this.routines.get(call.callee);
      if (!callee) continue;
      for (const variable of this.assignedBy(call, callee)) assigned.add(variable);
      storesSizes ||= this.effectsOf(callee.body).storesSizes;
    }
    const effects = { assigned, storesSizes, calls, size: statements.length };
    this.effects.set(body, effects);
    return effects;
  }

  /** The scalars of the caller that a call can change. */
  assignedBy(call: Call, callee: Routine): Scalar[] {
    const { assigned, storesSizes } = this.effectsOf(callee.body);
    const lasting = [...assigned].filter((each) => this.outlivesCalls(each));
    const lent = storesSizes ? call.arguments.flatMap((each) => addressedScalar(each) ?? []) : [];
    return [...lasting, ...lent, ...this.resultsOf(call, callee).map(({ argument }) => argument)];
  }

  /** The parameters through which a call hands values back, with the variables that receive them. */
  resultsOf(call: Call, callee: Routine): { parameter: Scalar; argument: Scalar }[] {
    const { assigned } = this.effectsOf(callee.body);
    return callee.parameters.flatMap((parameter, at) => {
      const argument = call.arguments.at(at);
      const returns = parameter.byReference && assigned.has(parameter) && argument?.kind === "variable";
      return returns ? [{ parameter, argument: argument.variable }] : [];
    });
  }

  private namesScalar(name: string): boolean {
    this.names ??= new Set(
      subexpressions(this.program.routines.flatMap(({ body }) => statementsIn(body).flatMap(expressionsOf)))
        .filter((each) => each.kind === "variable")
        .map(({ variable }) => variable.name),
    );
    return this.names.has(name);
  }
}
