import { type Expression, type Scalar, type ScalarType, valueOf } from "../../../program/expression";
import type { Loop, Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { hasEffects, ONE, subtract, ZERO } from "../integers";
import { type Descriptor, type Entity, hiddenScalar, type View } from "../names/entity";
import { Scope } from "../names/scope";
import { Specification } from "../names/specification";
import { type Piece, spanOf } from "../text/piece";
import type { Term, TermParser } from "../text/terms";
import { Jumps } from "./jumps";

/** Where lowering stands: the names in force, the statement at hand and the list that it goes into. */
export class Context {
  span: Span;
  directives: Loop["directives"] = [];
  /** What the array statement at hand assigns. */
  target?: View;
  /** The unmasked assignment at hand. An intrinsic that is its whole right side may claim it, and fill the left. */
  destination?: { view: View; left: Term; right: Term; claim: (shape: readonly Expression[]) => void };
  /** Stands for the spans inside a statement function, which is written elsewhere. */
  site?: Span;
  readonly jumps = new Jumps();
  readonly allocated = new Set<Descriptor>();
  /** The indices of the loops around, which nothing may assign. */
  readonly indices = new Set<Scalar>();

  constructor(
    public scope: Scope,
    public out: Statement[],
    at: Piece,
  ) {
    this.span = spanOf(at);
  }

  get terms(): TermParser {
    return this.scope.file.terms;
  }

  emit(statement: Statement): void {
    this.out.push(statement);
  }

  assign(target: Scalar, value: Expression): void {
    this.emit({ kind: "assign", target, value, span: this.span });
  }

  /** The statements that `work` emits. */
  collect(work: () => void): Statement[] {
    const { out, span } = this;
    this.out = [];
    try {
      work();
      return this.out;
    } finally {
      this.out = out;
      this.span = span;
    }
  }

  /** Evaluates now, and gives the result. */
  hold(value: Expression, name: string, type?: ScalarType): Expression {
    const target = hiddenScalar(name, type);
    this.assign(target, value);
    return valueOf(target);
  }

  /** An integer that may be used any number of times. */
  settle(value: Expression, name: string): Expression {
    return hasEffects(value) ? this.hold(value, name) : value;
  }

  inner(bindings: Iterable<[string, Entity]>, specification = new Specification()): Scope {
    const scope = new Scope(this.scope.file, this.scope.outline, this.scope, specification);
    for (const [name, entity] of bindings) scope.bindings.set(name, entity);
    return scope;
  }

  within<T>(scope: Scope, work: () => T): T {
    const outer = this.scope;
    this.scope = scope;
    try {
      return work();
    } finally {
      this.scope = outer;
    }
  }

  /** Emits loops over a shape, with its first dimension innermost. */
  sweep(
    shape: readonly Expression[],
    body: (positions: Expression[]) => void,
    backward: readonly boolean[] = [],
    names: readonly string[] = [],
  ): void {
    const indices = shape.map((_, dimension) =>
      hiddenScalar(names[dimension] ?? `dimension ${dimension + 1}`),
    );
    const positions = indices.map((index, at) =>
      backward[at] ? subtract(subtract(shape[at], ONE), valueOf(index)) : valueOf(index),
    );
    const { span, directives } = this;
    let statements = this.collect(() => body(positions));
    for (const [dimension, index] of indices.entries()) {
      const range = {
        index,
        first: ZERO,
        last: subtract(shape[dimension], ONE),
        step: ONE,
        progression: "add",
      } as const;
      const governing = dimension === indices.length - 1 ? directives : [];
      statements = [
        {
          kind: "loop",
          ...range,
          body: statements,
          span,
          syntax: { kind: "implied", dimension },
          directives: governing,
        },
      ];
    }
    for (const statement of statements) this.emit(statement);
  }
}
