import type { Reference } from "./expression";
import type { Statement } from "./program";
import type { Span } from "./span";

/** How the values of an index array follow each other. */
export type Behaviour =
  | { readonly kind: "random" | "sequential" }
  /** Random inside a window that slides evenly over the indexed array. */
  | { readonly kind: "within"; readonly width: number }
  | { readonly kind: "step"; readonly by: number };

/** One thing that a `stridewise:` comment says. It holds for the routines or findings that `scope` contains. */
export type Annotation = { readonly span: Span } & (
  | { readonly kind: "size"; readonly name: string; readonly value: number; readonly scope: Span }
  | { readonly kind: "behaviour"; readonly name: string; readonly value: Behaviour; readonly scope: Span }
  | { readonly kind: "taken"; readonly branch: Statement; readonly percent: number }
  /** `rule` is as written, and may be `all`. */
  | { readonly kind: "ignore"; readonly rule: string; readonly scope: Span }
  | { readonly kind: "mistake"; readonly message: string }
);

/** The hidden bound that a front end gives a loop that does not count. The group names the loop. */
export const TRIPS = /^trips of (.*)/;

/** What an annotation may call the array of `m->col[j]`: `col`, or `m->col`. The shortest comes first. */
export function arrayNamesOf({ text, name }: Reference): string[] {
  const written = text.replace(/\[(?:[^[\]]|\[[^[\]]*\])*\]|\((?:[^()]|\([^()]*\))*\)|\s/g, "");
  const member = /^[\w$]+(?:(?:->|[.%])([\w$]+))+$/.exec(written)?.[1];
  return member ? [member, written] : [name];
}
