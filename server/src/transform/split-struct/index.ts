import { constantValue } from "../../program/arithmetic";
import type { Field, Reference } from "../../program/expression";
import { attempt, listOf, Obstacle, refuse } from "../layout/obstacle";
import { conditionsOn, referencesIn } from "../layout/reach";
import type { Subject, Transform, Verdict } from "../transform";
import { splitInC } from "./c";
import { splitInFortran } from "./fortran";

/** Of each line that is fetched, and of each record. */
const MOST_USED_SHARE = 0.6;
const MOST_CANDIDATES = 2;

interface FieldUse {
  readonly reference: Reference;
  readonly field: Field;
  readonly recordBytes: number;
  readonly fieldBytes: number;
}

/** `p[i].x`: a field of one record among many. */
function fieldUseOf(reference: Reference): FieldUse | undefined {
  const { path } = reference.place;
  const at = path.findIndex(({ kind }, step) => kind === "field" && path[step - 1]?.kind === "subscript");
  const [record, field, inner] = [path[at - 1], path[at], path[at + 1]];
  if (record?.kind !== "subscript" || field?.kind !== "field") return undefined;
  const [count, stride] =
    inner?.kind === "subscript" && inner.extent ? [inner.extent, inner.stride].map(constantValue) : [];
  const fieldBytes = count && stride ? count * stride : reference.type.bytes;
  return { reference, field, fieldBytes, recordBytes: constantValue(record.stride) ?? 0 };
}

function verdictOn({ program, routine }: Subject, uses: readonly FieldUse[]): Verdict {
  const common = { transform: "split-struct", scope: routine.span } as const;
  const { name, place } = uses[0].reference;
  const fields = [...new Set(uses.map(({ field }) => field.name))];
  const arrays = fields.length === 1 ? "an array of its own" : "arrays of their own";
  const object = `${listOf(fields, "fields")} out of \`${name}\` into ${arrays}`;
  const outcome = attempt((): Verdict => {
    const { root, path } = place;
    if (root.kind !== "aggregate")
      refuse(`\`${name}\` is passed in or allocated, so its other uses are out of view`);
    if (path[0].kind === "field") refuse(`\`${name}\` is part of another record`);
    if (constantValue(root.bytes) === undefined) refuse("its length is not a constant");
    const edits = (program.language === "c" ? splitInC : splitInFortran)(program, root, fields);
    const conditions = conditionsOn(program, [root], [root]);
    return {
      kind: "rewrite",
      ...common,
      title: `Move ${object}`,
      gerund: `Moving ${object}`,
      conditions,
      edits,
    };
  });
  if (!(outcome instanceof Obstacle)) return outcome;
  const reason = `Moving ${object} would fill the lines, but is left to you, because ${outcome.message}.`;
  return { kind: "refusal", ...common, reason };
}

function consider(subject: Subject): Verdict[] {
  const { nest, evidence } = subject;
  const byArray = new Map<object | string, FieldUse[]>();
  for (const use of referencesIn([nest]).flatMap((reference) => fieldUseOf(reference) ?? [])) {
    const { place, name } = use.reference;
    const key = place.root.kind === "aggregate" && place.path[0].kind !== "field" ? place.root : name;
    byArray.set(key, [...(byArray.get(key) ?? []), use]);
  }
  const isWasteful = (uses: readonly FieldUse[]): boolean => {
    const sizes = new Map(uses.map(({ field, fieldBytes }) => [field.name, fieldBytes]));
    const usedBytes = [...sizes.values()].reduce((total, bytes) => total + bytes);
    return (
      usedBytes <= MOST_USED_SHARE * uses[0].recordBytes &&
      uses.some(({ reference }) => (evidence?.behaviourOf(reference)?.usedShare ?? 1) <= MOST_USED_SHARE)
    );
  };
  return [...byArray.values()]
    .filter(isWasteful)
    .slice(0, MOST_CANDIDATES)
    .map((uses) => verdictOn(subject, uses));
}

export const splitStruct: Transform = { name: "split-struct", consider };
