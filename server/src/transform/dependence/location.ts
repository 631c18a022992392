import type { Field, Place, Scalar } from "../../program/expression";
import type { Root } from "./aliasing";
import { type Polynomial, equal, integer, keyOf, minus, plus, times, varies } from "./polynomial";
import type { Known, Values } from "./values";

export interface Dimension {
  readonly kind: "subscript";
  /** Counted from 0. */
  readonly index: Polynomial;
  readonly stride: Polynomial;
  /** The language keeps it inside the element that the steps before it chose. */
  readonly confined: boolean;
}

export type Move = Dimension | Field;

/** A place, with the temporaries in it replaced by their values. */
export interface Location {
  /** An aggregate, or a pointer that the code under test does not change. */
  readonly root: Root;
  /** The moves to each pointer that is loaded on the way: one for `a[i][j]` on `double **a`. */
  readonly hops: readonly (readonly Move[])[];
  /** The moves from the last pointer. */
  readonly moves: readonly Move[];
}

export interface Scope {
  readonly known: Known;
  readonly pointers: ReadonlyMap<Scalar, Location>;
}

/** Nothing if the place starts from a pointer that changes in a way that cannot be followed. */
export function locate({ root, path }: Place, values: Values, scope: Scope): Location | undefined {
  const start = locateRoot(root, values, scope);
  if (!start) return undefined;
  const moves = [...start.moves];
  for (const step of path) {
    if (step.kind === "field") {
      moves.push(step);
      continue;
    }
    const index = minus(values.of(step.index, scope.known), values.of(step.lower, scope.known));
    const stride = values.of(step.stride, scope.known);
    const confined = step.extent !== undefined;
    const last = moves.at(-1);
    if (!confined && last?.kind === "subscript" && equal(last.stride, stride)) {
      moves[moves.length - 1] = { ...last, index: plus(last.index, index), confined };
    } else moves.push({ kind: "subscript", index, stride, confined });
  }
  return { ...start, moves };
}

function locateRoot(root: Root, values: Values, scope: Scope): Location | undefined {
  if (root.kind === "address") return locate(root.place, values, scope);
  if (root.kind === "convert") return locateRoot(root.operand, values, scope);
  if (root.kind === "variable" && scope.pointers.has(root.variable)) return scope.pointers.get(root.variable);
  if (root.kind === "load") {
    const holder = values.mayChange(root.reference) ? undefined : locate(root.reference.place, values, scope);
    return holder && { root: holder.root, hops: [...holder.hops, holder.moves], moves: [] };
  }
  return root.kind === "aggregate" || values.isInvariant(root) ? { root, hops: [], moves: [] } : undefined;
}

export function byteOffset(moves: readonly Move[]): Polynomial {
  const offsets = moves.map((move) =>
    move.kind === "field" ? integer(move.offset) : times(move.index, move.stride),
  );
  return offsets.reduce((sum, each) => plus(sum, each), integer(0));
}

/** Equal for locations that load the same pointer, or one from the same table of rows. */
export function routeOf({ hops }: Location): string {
  const spell = (move: Move): string =>
    move.kind === "field"
      ? move.name
      : `[${varies(move.index) ? "" : `=${keyOf(move.index)}`}]${keyOf(move.stride)}`;
  return hops.map((moves) => `>${moves.map(spell).join(".")}`).join("");
}
