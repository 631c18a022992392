import type { Scalar } from "../../program/expression";
import type { Loop, Program, Routine, Statement } from "../../program/program";
import { contains } from "../../program/span";
import { expressionsOf, subexpressions } from "../../program/walk";
import { assignedIn, readIn } from "./syntax";

/** Whether a value is still wanted where `break` and `continue` lead, innermost loop first. */
type Exits = readonly { readonly break: boolean; readonly continue: boolean }[];

/** Backward liveness of one scalar. */
class Liveness {
  readonly liveLabels = new Set<string>();
  liveAfterWatched = false;

  constructor(
    private readonly scalar: Scalar,
    private readonly options: {
      /** Wanted when control leaves the statements under study. */
      readonly atExit: boolean;
      readonly readByCalls?: boolean;
      readonly ignoreReads?: boolean;
      readonly watched?: Statement;
    },
  ) {}

  before(body: readonly Statement[], after: boolean, exits: Exits = []): boolean {
    return body.reduceRight((live, statement) => {
      if (statement === this.options.watched && live) this.liveAfterWatched = true;
      return this.through(statement, live, exits) || this.reads(statement);
    }, after);
  }

  private reads(statement: Statement): boolean {
    if (this.options.ignoreReads) return false;
    return subexpressions(expressionsOf(statement)).some((each) =>
      each.kind === "variable"
        ? each.variable === this.scalar
        : each.kind === "call" && this.options.readByCalls,
    );
  }

  private through(statement: Statement, after: boolean, exits: Exits): boolean {
    switch (statement.kind) {
      case "assign":
        return after && statement.target !== this.scalar;
      case "branch": {
        const then = this.before(statement.then, after, exits);
        return this.before(statement.otherwise, after, exits) || then;
      }
      case "loop": {
        const round = (head: boolean): boolean =>
          this.before(statement.body, head, [{ break: after, continue: head }, ...exits]) || head;
        const known = after || this.reads(statement);
        const live = round(known);
        if (live && !known) round(live);
        return live && statement.index !== this.scalar;
      }
      case "unsupported": {
        // Its parts run in any order, and a jump among them may lead to any of them or out.
        const round = (head: boolean): boolean => {
          const inner = [{ break: head, continue: head }, ...exits];
          return statement.body.map((part) => this.before([part], head, inner)).includes(true) || head;
        };
        const jumpsOut = exits.some((exit) => exit.break || exit.continue);
        return round(round(after || jumpsOut || statement.unknownEffects));
      }
      case "jump":
        if (statement.to === "label") return statement.label ? this.liveLabels.has(statement.label) : true;
        if (statement.to === "return" || statement.to === "stop") return this.options.atExit;
        return exits[statement.depth ?? 0]?.[statement.to] ?? this.options.atExit;
      case "label":
        if (after) this.liveLabels.add(statement.name);
        return after;
      default:
        return after;
    }
  }

  /** Repeats the pass until backward jumps have carried their news. */
  settle(body: readonly Statement[]): boolean {
    for (;;) {
      const known = this.liveLabels.size;
      const live = this.before(body, this.options.atExit);
      if (this.liveLabels.size === known) return live;
    }
  }
}

/** Whether the statements may read the value that the scalar had before them. */
export const readsIncoming = (body: readonly Statement[], scalar: Scalar): boolean =>
  new Liveness(scalar, { atExit: false }).settle(body);

/** Whether every path through the statements assigns the scalar. */
export const alwaysAssigns = (body: readonly Statement[], scalar: Scalar): boolean =>
  !new Liveness(scalar, { atExit: true, ignoreReads: true }).settle(body);

/** Whether anything may read the value that the loop leaves in the scalar. */
export function mayBeReadAfter(program: Program, routine: Routine, loop: Loop, scalar: Scalar): boolean {
  const { storage, declaration } = scalar;
  if (storage === "local" && declaration && !declaration.indirect && contains(loop.span, declaration))
    return false;
  if (scalar.aliased) return true;
  const shared = storage === "global" || (storage === "static" && isUsedElsewhere(program, routine, scalar));
  const atExit = shared || Boolean(scalar.byReference);
  const liveness = new Liveness(scalar, { atExit, readByCalls: shared, watched: loop });
  liveness.settle(routine.body);
  return liveness.liveAfterWatched;
}

function isUsedElsewhere(program: Program, routine: Routine, scalar: Scalar): boolean {
  const readBy = ({ body }: Routine): boolean =>
    readIn(body).includes(scalar) || assignedIn(body).has(scalar);
  return (
    program.incomplete ||
    readsIncoming(routine.body, scalar) ||
    program.routines.some((other) => other !== routine && readBy(other))
  );
}
