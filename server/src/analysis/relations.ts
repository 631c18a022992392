// The other places in the text that a reference or a finding points to.
import type { Finding } from "../advice/rule";
import { code } from "../advice/wording";
import type { Expression, Place, Reference, Variable } from "../program/expression";
import type { Span } from "../program/span";
import type { Locator } from "./locator";
import type { RelatedReference } from "./result";

const MOST_RELATED = 16;
const LEAST_EVICTOR_SHARE = 0.1;

/** Row pointers and casts lead back to the variable that the text names. */
function variableUnder(root: Place["root"] | Expression): Variable | undefined {
  if (root.kind === "aggregate") return root;
  if (root.kind === "variable") return root.variable;
  if (root.kind === "load") return variableUnder(root.reference.place.root);
  if (root.kind === "address") return variableUnder(root.place.root);
  return root.kind === "convert" ? variableUnder(root.operand) : undefined;
}

/** Where this file declares the array or pointer that a reference names. */
export function declarationsOf({ place }: Reference): Pick<Span, "start" | "end">[] {
  const variable = variableUnder(place.root);
  const shapes = variable?.kind === "aggregate" ? (variable.shapes ?? []) : [];
  const spans = [
    ...(variable?.declaration ? [variable.declaration] : []),
    ...shapes.map(({ name }) => name),
    ...[variable, ...shapes].flatMap((each) => each?.redeclarations ?? []),
  ];
  const own = spans.filter(({ file, indirect }) => file === undefined && !indirect);
  return [...new Map(own.map(({ start, end }) => [start, { start, end }])).values()];
}

/** The other references at fault, and for a conflict those that evict them. */
export function relatedTo({ rule, uses }: Finding, locate: Locator): RelatedReference[] {
  const isConflict = rule.name === "set-conflict";
  const related = new Map<number, RelatedReference>();
  function add({ span, text }: Reference, role: RelatedReference["role"], predicate: string): void {
    if (span.file !== undefined || span.start === uses[0].reference.span.start || related.has(span.start))
      return;
    related.set(span.start, { ...locate(span), text, role, message: `${code(text)} ${predicate}` });
  }
  for (const { reference } of uses)
    add(
      reference,
      "at-fault",
      isConflict ? "also misses for want of room in its sets" : "has the same problem",
    );
  // Evictors are known for the first level only.
  const crowded = isConflict ? uses.filter(({ levels: [first] }) => first.conflict > first.misses / 2) : [];
  for (const { evictors, reference: victim } of crowded) {
    for (const { reference, share } of evictors)
      if (share >= LEAST_EVICTOR_SHARE) add(reference, "evicts", `evicts the lines of ${code(victim.text)}`);
  }
  return [...related.values()].slice(0, MOST_RELATED);
}
