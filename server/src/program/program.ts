import type { Annotation } from "./annotations";
import type { Expression, Reference, Scalar, Variable } from "./expression";
import type { Span } from "./span";

export type Language = "c" | "fortran-free" | "fortran-fixed";

/** One file in language-neutral form. Everything is symbolic; `bind` finds the sizes. */
export interface Program {
  readonly language: Language;
  /** The text that every span points into. */
  readonly text: string;
  readonly routines: readonly Routine[];
  /** Variables that outlive a routine, in the order of their declarations. */
  readonly globals: readonly Variable[];
  /** The initial values that other files give to its globals. */
  readonly initials?: ReadonlyMap<Scalar, Expression>;
  /** Some code could not be read, so there may be calls and assignments that are not listed. */
  readonly incomplete: boolean;
  /** What its `stridewise:` comments say, in source order. */
  readonly annotations?: readonly Annotation[];
  /** Every mention of a name, even one that leaves no trace in the routines, as in `sizeof`. Made on demand. */
  readonly words?: () => Words;
}

/** A token. In Fortran it is in lower case, and each statement ends with a `;`. */
export interface Word extends Span {
  readonly text: string;
}

export interface Words {
  /** What the compiler reads. A word that a macro or an included file brings is `indirect`. */
  readonly read: readonly Word[];
  /** What C's file says outside its directives, in the branches of `#if` that are left out too. */
  readonly written: readonly Word[];
  /** C's directives, each ended by a `;`, without the parameters of macros. */
  readonly directives: readonly Word[];
}

export interface Routine {
  /** Lower case in Fortran, like every `callee`. */
  readonly name: string;
  readonly span: Span;
  readonly parameters: readonly Scalar[];
  readonly body: readonly Statement[];
  /** The program starts here. */
  readonly entry: boolean;
  /** Other files can call it, or its address is taken. */
  readonly exposed: boolean;
  /** Defined in an included file: it informs the analysis, and is not reported on. */
  readonly included: boolean;
}

export type Statement = Loop | Branch | Assignment | Store | Evaluation | Jump | Label | Unsupported;

/**
 * Runs `index` from `first` to `last` inclusive, in either direction, and not at all if `first` is
 * already past it. The front end guarantees that the body assigns neither the index nor, in C,
 * a scalar in `last` or `step`.
 */
export interface Loop {
  readonly kind: "loop";
  readonly index: Scalar;
  readonly first: Expression;
  readonly last: Expression;
  /** Negative in a loop that counts down. */
  readonly step: Expression;
  /** How the step changes the index. */
  readonly progression: "add" | "multiply" | "divide";
  readonly body: readonly Statement[];
  /** From a construct name or keyword to the end of the last line of code. */
  readonly span: Span;
  readonly syntax: LoopSyntax;
  /** Pragmas and directives that govern this loop, such as `omp parallel for`, without their sentinel. */
  readonly directives: readonly Directive[];
  /** The innermost `omp parallel` region round it in its own routine. */
  readonly parallelRegion?: Directive;
}

export interface Directive {
  readonly text: string;
  readonly span: Span;
}

export type LoopSyntax = WrittenLoop | ImpliedLoop;

export interface WrittenLoop {
  readonly kind: "written";
  /** `for (int i = 0; i < n; i++)`, or `do 10 i = 1, n` without a construct name. */
  readonly header: Span;
  /** `int i = 0; i < n; i++`, or `i = 1, n`. */
  readonly control: Span;
  readonly first: Span;
  /** The bound as written: `n` in both examples. */
  readonly limit: Span;
  /** How the index, on the left, compares with the limit. Absent where the language has no comparison. */
  readonly comparison?: "<" | "<=" | ">" | ">=" | "!=";
  /** `i++`, or a Fortran step. */
  readonly step?: Span;
  /** The type in `for (int i = ...`; the index then ends with the loop. */
  readonly declaredType?: Span;
  /** Braces included, where there are any. In Fortran: all between the header and `end`. */
  readonly body: Span;
  /** `end do name`, or the labelled statement that ends the loop, with its label. */
  readonly end?: Span;
  /** The label in `do 10`. Nested loops may share it. */
  readonly label?: string;
  readonly constructName?: string;
}

/** One dimension of a whole-array statement. Its hidden index counts from 0. */
export interface ImpliedLoop {
  readonly kind: "implied";
  /** Which of the statement's dimensions, from 0 for the fastest. */
  readonly dimension: number;
}

export interface Branch {
  readonly kind: "branch";
  readonly condition: Expression;
  readonly then: readonly Statement[];
  readonly otherwise: readonly Statement[];
  readonly span: Span;
}

/** `s += x` arrives as `s = s + x`. */
export interface Assignment {
  readonly kind: "assign";
  readonly target: Scalar;
  readonly value: Expression;
  /** The statement is also the target's declaration. */
  readonly declares?: boolean;
  readonly span: Span;
}

/** Reads `value`, then whatever the target's address needs, then writes. */
export interface Store {
  readonly kind: "store";
  readonly target: Reference;
  readonly value: Expression;
  readonly span: Span;
}

/** Values computed for their effect: a call, or input and output. */
export interface Evaluation {
  readonly kind: "evaluate";
  readonly values: readonly Expression[];
  readonly inputOutput?: boolean;
  /** Scalars that get a value we cannot know, as from `READ`. */
  readonly clobbers?: readonly Scalar[];
  readonly span: Span;
}

export interface Jump {
  readonly kind: "jump";
  readonly to: "break" | "continue" | "return" | "stop" | "label";
  /** For `break` and `continue`: how many loops out, from 0 for the innermost. */
  readonly depth?: number;
  readonly label?: string;
  /** What a function returns. */
  readonly value?: Expression;
  readonly span: Span;
}

/** A place that some jump names. */
export interface Label {
  readonly kind: "label";
  readonly name: string;
  readonly span: Span;
}

/** Code that could not be modelled. It costs the nest that holds it, or that it is. */
export interface Unsupported {
  readonly kind: "unsupported";
  /** Completes "not analysed, because ...". */
  readonly reason: string;
  /** It is a loop itself, and so a nest when no loop encloses it. */
  readonly isLoop: boolean;
  /** Whatever could be read inside it, which may run any number of times. */
  readonly body: readonly Statement[];
  /** Its effects go beyond `body`: any variable in reach may have been read or changed. */
  readonly unknownEffects: boolean;
  readonly span: Span;
}
