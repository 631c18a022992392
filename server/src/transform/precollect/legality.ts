import { constantValue } from "../../program/arithmetic";
import type { Expression, Reference } from "../../program/expression";
import { contains } from "../../program/span";
import { expressionsOf, expressionsOfPlace, operandsOf, statementsIn, loadsIn } from "../../program/walk";
import { checkApart } from "../dependence/apart";
import { checkControl, checkScalarAliases } from "../dependence/effects";
import { type Legality, allOf, unless } from "../dependence/legality";
import { readsIncoming } from "../dependence/liveness";
import { type Access, type Region, baseOf } from "../dependence/region";
import { scalarsIn } from "../dependence/syntax";
import { obstacleToMoving } from "../interchange/controls";
import { obstacleInBounds, obstacleToSurrounding } from "../tile/strip";
import type { Gathering } from "./runs";

/** Whether the loops' headers can be repeated ahead of the region, which is the loop that repeats the reads. */
export function checkLoops(region: Region, { loops, moving, enclosing }: Gathering): Legality {
  const { program, routine, body } = region;
  const source = program.text.slice(loops[0].span.start, loops[0].span.end);
  const scoping =
    program.language === "c" ? /\b(enum|typedef|extern)\b/ : /;|\bend\s*(associate|block|select)\b/i;
  return allOf([
    () => checkControl(body),
    () =>
      unless(statementsIn(body).some(({ kind }) => kind === "jump") && "a jump may skip some of the reads"),
    () =>
      unless(
        obstacleToMoving(program, routine, loops) ?? obstacleToSurrounding(program, loops[0], enclosing),
      ),
    () => unless(/\bomp\b/i.test(source) && "other threads may write while the loop runs"),
    () => unless(scoping.test(source) && "a name may mean something else above the loop"),
    ...loops.map((loop) => () => unless(obstacleInBounds(program, loop))),
    ...moving.map(({ index, step }) => () => {
      if (Math.abs(constantValue(step) ?? 0) !== 1)
        return unless(`the loop over \`${index.name}\` takes longer steps than 1`);
      return unless(readsIncoming(body, index) && `\`${index.name}\` is read before its loop`);
    }),
    () => checkScalarAliases(region),
    () => checkUnchanged(region, loadsIn(loops.flatMap(expressionsOf))),
  ]);
}

/** Whether a copy made above the loops reads only what they read, and stays true throughout. */
export function checkRead(region: Region, { loops }: Gathering, { reference, statement }: Access): Legality {
  const address = expressionsOfPlace(reference.place);
  const inputs = loadsIn(address);
  const roots = [reference, ...inputs]
    .map(({ place }) => baseOf(place))
    .filter((root) => root.kind === "aggregate");
  const inside = [...roots, ...scalarsIn(address)].find(
    (variable) =>
      variable.declaration &&
      contains(loops[0].span, variable.declaration) &&
      !loops.some(({ index }) => index === variable),
  );
  const nested = [...loops.slice(1), statement].every((each, at) => loops[at].body.includes(each));
  const always = nested && expressionsOf(statement).some((each) => alwaysReads(each, reference));
  return allOf([
    () => unless(inside && `\`${inside.name}\` is declared inside the loop`),
    () => unless(!always && `a condition guards \`${reference.text}\``),
    () => checkUnchanged(region, [reference, ...inputs]),
  ]);
}

function alwaysReads(expression: Expression, reference: Reference): boolean {
  if (expression.kind === "load" && expression.reference.text === reference.text) return true;
  const lazy =
    expression.kind === "select" || (expression.kind === "binary" && /&&|\|\|/.test(expression.operator));
  return operandsOf(expression)
    .slice(0, lazy ? 1 : undefined)
    .some((operand) => alwaysReads(operand, reference));
}

function checkUnchanged(region: Region, references: readonly Reference[]): Legality {
  const reads = region.accesses.filter(({ reference }) => references.includes(reference));
  const writes = region.accesses.filter(({ reference }) => reference.access === "write");
  return allOf(
    reads.flatMap((read) =>
      writes.map((write) => () => checkApart(region, [read, write], changing(read, write))),
    ),
  );
}

const changing = (read: Access, write: Access): string =>
  `\`${write.reference.text}\` may change what \`${read.reference.text}\` reads`;
