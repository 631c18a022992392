import {
  addressedScalar,
  type Expression,
  type Scalar,
  valueOf,
  type Variable,
} from "../../../program/expression";
import type { Directive, Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import type { Range, Source } from "../syntax/source";
import type { Node } from "../syntax/tree";
import type { Callees } from "./callees";
import { LIBRARY_TYPES, libraryRecords } from "./library";
import { type CType, scalarTypeOf } from "./types";

const MAX_GAPS_SHOWN = 3;

export type Mutable<Type> = { -readonly [Key in keyof Type]: Type[Key] };

export interface Value {
  readonly expression: Expression;
  readonly type: CType;
}

/** What a name means. A variable of a `const` integer type may have a `value`. */
export type Meaning =
  | { readonly kind: "variable"; readonly variable: Variable; readonly type: CType; value?: Expression }
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "type"; readonly type: CType }
  | { readonly kind: "function"; readonly type: CType }
  | { readonly kind: "unreadable"; readonly reason: string };

/** All that is known while one file is lowered, and the place where statements go. */
export class Context {
  readonly globals: Variable[] = [];
  /** Functions and variables with linkage, which every declaration of them shares. */
  readonly linked = new Map<string, Meaning>();
  readonly definedFunctions = new Set<string>();
  readonly staticFunctions = new Set<string>();
  readonly addressedFunctions = new Set<string>();
  /** What was taken for granted of the file's functions, to be checked once they are all read. */
  readonly presumptions: ((callees: Callees) => boolean)[] = [];
  /** The scalars whose address each pointer was given. */
  readonly pointees = new Map<Scalar, Set<Scalar>>();
  /** Names that were used as values without a declaration. */
  readonly undeclared = new Map<string, Scalar>();
  incomplete = false;
  /** The tokens of the function at hand. */
  routine: Range | undefined;
  parallelRegion: Directive | undefined;
  /** Where `break` goes: a label after a `switch`, or else out of the loop. */
  breakLabel: string | undefined;
  /** How many statement expressions enclose the code at hand. */
  blockValueDepth = 0;
  /** Where postfix increments wait for the end of their statement, if they may. */
  deferred: Statement[] | undefined;

  private output: Statement[] = [];
  private readonly meanings = new Map<string, Meaning[]>();
  private readonly scopes: Set<string>[] = [new Set()];
  private temporaries = 0;
  /** What may have hidden a declaration. */
  private readonly gaps: string[];

  constructor(
    readonly source: Source,
    unreadHeaders: readonly string[],
    /** Known only in a second reading. */
    readonly callees?: Callees,
  ) {
    this.gaps = unreadHeaders.map((header) => `the header ${header}`);
    for (const [name, type] of [...LIBRARY_TYPES, ...libraryRecords()])
      this.declare(name, { kind: "type", type });
    this.scopes.push(new Set());
  }

  /** Tags are kept as `struct name`, apart from other names. */
  lookUp(name: string): Meaning | undefined {
    return this.meanings.get(name)?.at(-1);
  }

  isInThisScope(name: string): boolean {
    return this.scopes[this.scopes.length - 1].has(name);
  }

  declare(name: string, meaning: Meaning): void {
    const meanings = this.meanings.get(name) ?? [];
    if (this.isInThisScope(name)) meanings.pop();
    meanings.push(meaning);
    this.meanings.set(name, meanings);
    this.scopes[this.scopes.length - 1].add(name);
  }

  inScope<Result>(read: () => Result): Result {
    this.scopes.push(new Set());
    try {
      return read();
    } finally {
      for (const name of this.scopes.pop() ?? []) this.meanings.get(name)?.pop();
    }
  }

  /** The reason to give for something that has no declaration. */
  notDeclared(what: string): string {
    return [`${what} is not declared`, ...this.gaps.slice(0, MAX_GAPS_SHOWN)].join(", and ");
  }

  /** Notes code outside any function that could not be read. */
  noteUnread(node: Node): void {
    this.incomplete = true;
    this.gaps.push(node.reason ?? `line ${this.source.lineOf(node)} has a syntax error`);
  }

  emitUnsupported(reason: string, node: Node, isLoop = false): void {
    this.incomplete = true;
    const span = this.source.spanOf(node);
    this.emit({ kind: "unsupported", reason, isLoop, body: [], unknownEffects: true, span });
  }

  emit(statement: Statement): void {
    this.output.push(statement);
    if (statement.kind !== "assign" || statement.target.type.kind !== "pointer") return;
    const { target, value } = statement;
    const pointee = addressedScalar(value);
    if (pointee) this.pointees.set(target, (this.pointees.get(target) ?? new Set<Scalar>()).add(pointee));
  }

  emitAll(statements: readonly Statement[]): void {
    for (const statement of statements) this.emit(statement);
  }

  /** Keeps what `read` emits apart, with its increments done on the spot. */
  collect<Result>(read: () => Result): { result: Result; statements: Statement[] } {
    const { output, deferred } = this;
    const statements: Statement[] = (this.output = []);
    this.deferred = undefined;
    try {
      return { result: read(), statements };
    } finally {
      this.output = output;
      this.deferred = deferred;
    }
  }

  /** Reads a full expression, after which its postfix increments take effect. */
  sequenced(read: () => void): void {
    const outer = this.deferred;
    const deferred: Statement[] = (this.deferred = []);
    try {
      read();
    } finally {
      this.deferred = outer;
    }
    this.emitAll(deferred);
  }

  hiddenName(purpose: string): string {
    return `${purpose}#${++this.temporaries}`;
  }

  temporary(type: CType): Scalar {
    return { kind: "scalar", name: this.hiddenName("value"), storage: "hidden", type: scalarTypeOf(type) };
  }

  /** Evaluates a value now, into a hidden scalar. */
  capture({ expression, type }: Value, span: Span): Expression {
    if (expression.kind === "constant") return expression;
    const target = this.temporary(type);
    this.emit({ kind: "assign", target, value: expression, declares: true, span });
    return valueOf(target);
  }
}
