import { type Call, type Expression, valueOf } from "../../../program/expression";
import { opaque } from "../integers";
import { type DataType, type Entity, INTEGER, scalarsOf, scalarTypeOf, type View } from "../names/entity";
import type { Scope } from "../names/scope";
import { implicitType } from "../names/types";
import { dummyEntity, parametersOf } from "../names/variables";
import { attempt, refuse } from "../refusal";
import { type Piece, placeOf, spanOf, textOf, writtenOf } from "../text/piece";
import { inOrder, type Term, type TermOf } from "../text/terms";
import { describe } from "./allocation";
import { fill, materialise, temporaryFor } from "./arrays";
import type { Context } from "./context";
import {
  converted,
  designated,
  elemental,
  type Operand,
  operandFor,
  operandOf,
  readOf,
  scalar,
} from "./expressions";
import { intrinsicNamed } from "./intrinsics";
import { addressOf, denseAxes } from "./views";

/** A value that a callee cannot assign. */
function readOnly(value: Expression, type: DataType): Expression {
  return value.kind === "variable" ? { kind: "convert", type: scalarTypeOf(type), operand: value } : value;
}

function passView(view: View, dummy: View, context: Context): (Expression | undefined)[] {
  const { descriptor } = dummy;
  const fits = descriptor && descriptor.dimensions.length === view.axes.length;
  const own = fits ? describe(descriptor, view, context) : [addressOf(view)];
  if (descriptor?.pointer.byReference && view.descriptor) {
    own[0] = valueOf(view.descriptor.pointer);
    context.allocated.add(view.descriptor);
    // The callee may point it elsewhere, and then hands its strides back.
    if (context.scope.file.strided.has(descriptor.declaration))
      context.scope.file.strided.add(view.descriptor.declaration);
  }
  const values: (Expression | undefined)[] = descriptor
    ? scalarsOf(descriptor).map((_, at) => own.at(at))
    : own;
  for (const [path, part] of dummy.parts ?? []) {
    const given = view.parts?.get(path);
    values.push(
      ...(given
        ? passView(given, part, context)
        : part.descriptor
          ? scalarsOf(part.descriptor).map(() => undefined)
          : []),
    );
  }
  return values;
}

/** Builds the arguments of one call. `copyBack` must run after it. */
class Arguments {
  readonly copyBack: (() => void)[] = [];

  constructor(
    private readonly context: Context,
    private readonly copiesBack = false,
  ) {}

  pass(term: Term, dummy: Entity | undefined, isRead: boolean): (Expression | undefined)[] {
    const { context } = this;
    if (term.kind === "keyword") return this.pass(term.value, dummy, isRead);
    const entity = designated(term, context);
    if (entity?.kind === "procedure" || entity?.kind === "generic") {
      if (entity.kind === "procedure" && entity.scope) entity.scope.addressTaken = true;
      return [];
    }
    if (entity?.kind === "scalar") {
      const value = valueOf(entity.variable);
      return [
        !dummy && (entity.fixed || context.indices.has(entity.variable))
          ? readOnly(value, entity.type)
          : value,
      ];
    }
    if (entity?.kind === "view") {
      if (dummy?.kind !== "scalar" || entity.axes.length > 0)
        return this.passMemory(this.packed(entity, term, dummy, isRead), dummy);
      if (dummy.variable.byReference && !isRead) return [this.lend(entity, term)];
    }
    const operand = operandFor(entity, term, context);
    if (operand.shape.length === 0) return [readOnly(operand.at([]), operand.type)];
    return this.passMemory(materialise(operand, term, context), dummy);
  }

  /** A scalar dummy lives in a register, so an element that the callee may assign goes there and back. */
  private lend(element: View, term: Term): Expression {
    const { context } = this;
    if (!this.copiesBack) return addressOf(element);
    const held = context.hold(
      readOf(element, term, context).at([]),
      writtenOf(term),
      scalarTypeOf(element.type),
    );
    this.copyBack.push(() => fill(element, term, scalar(element.type, held), context));
    return held;
  }

  private passMemory(view: View, dummy: Entity | undefined): (Expression | undefined)[] {
    if (dummy?.kind === "view") return passView(view, dummy, this.context);
    return [addressOf(view)];
  }

  /** A section with gaps between its elements is copied for a dummy that is known to have none. */
  private packed(view: View, term: Term, dummy: Entity | undefined, isRead: boolean): View {
    const { context } = this;
    const gathered = view.axes.some(({ through }) => through);
    const isSection = view.axes.length > 0 && view.open === 0;
    if (!gathered && !(isSection && dummy?.kind === "view" && !dummy.descriptor && denseAxes(view) === 0))
      return view;
    const copy = materialise(readOf(view, term, context), term, context);
    if (!isRead && !gathered)
      this.copyBack.push(() => fill(view, term, readOf(copy, temporaryFor(term), context), context));
    return copy;
  }
}

function callTo(
  callee: Scope | undefined,
  name: string,
  terms: readonly Term[],
  at: Piece,
  given: Arguments,
): Call {
  const call = { kind: "call", callee: callee?.callee ?? name, byReference: true, span: spanOf(at) } as const;
  if (!callee?.callee) {
    return {
      ...call,
      arguments: terms.map((term) => given.pass(term, undefined, false)[0] ?? opaque(writtenOf(term))),
    };
  }
  const { dummies } = callee.outline.unit;
  const actuals = inOrder(terms, dummies.map(textOf));
  const values = dummies.flatMap((dummy, index) => {
    const entity = dummyEntity(dummy, callee);
    const isRead =
      callee.specification.declarations.get(textOf(dummy))?.attributes.has("intent(in)") ||
      (entity?.kind === "scalar" && !callee.outline.changed.has(textOf(dummy)));
    const actual = actuals[index];
    const passed = actual ? given.pass(actual, entity, isRead) : [];
    return parametersOf(entity, dummy).map((parameter, at) => passed[at] ?? opaque(parameter.name));
  });
  return { ...call, arguments: values };
}

function accepts(callee: Scope, terms: readonly Term[], context: Context): boolean {
  const { dummies, elemental: anyRank } = callee.outline.unit;
  const actuals = inOrder(terms, dummies.map(textOf));
  if (terms.length > dummies.length) return false;
  return dummies.every((name, index) => {
    const term = actuals[index];
    if (!term) return callee.specification.declarations.get(textOf(name))?.attributes.has("optional");
    const dummy = dummyEntity(name, callee);
    let actual: Operand | undefined;
    context.collect(() => (actual = attempt(() => operandOf(term, context))));
    if (!actual || (dummy?.kind !== "view" && dummy?.kind !== "scalar")) return true;
    const rank = dummy.kind === "view" ? dummy.axes.length : 0;
    const { category, kind } = actual.type;
    return (
      category === dummy.type.category &&
      kind === dummy.type.kind &&
      (anyRank || rank === actual.shape.length)
    );
  });
}

/** The routine or interface that a name calls, if this file has it. */
function calleeOf(
  name: string,
  entity: Entity | undefined,
  terms: readonly Term[],
  context: Context,
): Scope | undefined {
  const { externals } = context.scope.file;
  if (entity?.kind === "scalar" && entity.variable.storage === "parameter") return undefined;
  if (entity?.kind === "procedure" && entity.dummy) return entity.scope;
  const known =
    entity?.kind === "generic"
      ? entity.specifics.find((each) => accepts(each, terms, context))
      : entity?.kind === "procedure"
        ? entity.scope
        : undefined;
  if (entity?.kind === "generic" && !known)
    for (const specific of entity.specifics) specific.addressTaken = true;
  return known?.callee ? known : (externals.get(known?.outline.unit.name ?? name) ?? known);
}

export function callSubroutine(
  designator: Term,
  terms: readonly Term[],
  statement: Piece,
  context: Context,
): void {
  const given = new Arguments(context, true);
  const name = textOf(designator);
  const entity = designator.kind === "name" ? attempt(() => context.scope.find(name)) : undefined;
  const callee = designator.kind === "name" ? calleeOf(name, entity, terms, context) : undefined;
  const actuals = designator.kind === "member" ? [designator.base, ...terms] : terms;
  const call = callTo(callee, name, actuals, statement, given);
  const isArray = (term: Term): boolean =>
    operandOf(term.kind === "keyword" ? term.value : term, context).shape.length > 0;
  if (callee?.outline.unit.elemental && terms.some(isArray))
    refuse(`${placeOf(statement.line)} calls an elemental subroutine on arrays`);
  context.emit({ kind: "evaluate", values: [call], span: context.span });
  for (const copy of given.copyBack) copy();
}

function expand(
  formula: Extract<Entity, { kind: "formula" }>,
  call: TermOf<"apply">,
  context: Context,
): Operand {
  if (formula.dummies.length !== call.arguments.length)
    refuse(`\`${writtenOf(call)}\` has the wrong number of arguments`);
  const bindings = formula.dummies.map((dummy, index): [string, Entity] => {
    const { type, at, reads } = operandOf(call.arguments[index], context);
    const value = reads.length > 0 ? context.hold(at([]), writtenOf(dummy), scalarTypeOf(type)) : at([]);
    return [textOf(dummy), { kind: "value", type, value }];
  });
  const { site } = context;
  context.site ??= { ...spanOf(call), indirect: true };
  try {
    const result = context.within(context.inner(bindings), () =>
      operandOf(context.terms.one(formula.value), context),
    );
    return {
      ...scalar(formula.type, converted(result.at([]), result.type, formula.type)),
      reads: result.reads,
    };
  } finally {
    context.site = site;
  }
}

function resultType(
  name: Piece,
  entity: Entity | undefined,
  callee: Scope | undefined,
  context: Context,
): DataType {
  const result = callee?.outline.unit.result;
  const declared = result ? callee.find(textOf(result)) : entity;
  if (declared?.kind === "view" && declared.axes.length > 0)
    refuse(`\`${writtenOf(name)}\` returns an array`);
  const type = declared && declared.kind !== "generic" ? declared.type : undefined;
  if (type) return type;
  const gap = entity ? undefined : context.scope.gap(textOf(name));
  if (gap) refuse(`\`${writtenOf(name)}\` is not declared, and ${gap}`);
  return implicitType(name, context.scope);
}

export function functionReference(name: TermOf<"name">, call: TermOf<"apply">, context: Context): Operand {
  const entity = context.scope.find(name.name);
  if (entity?.kind === "formula") return expand(entity, call, context);
  const isOwn =
    entity?.kind === "generic" ||
    (entity?.kind === "procedure" && Boolean(entity.scope ?? entity.type ?? entity.dummy));
  const intrinsic = isOwn ? undefined : intrinsicNamed(name.name);
  if (intrinsic) return intrinsic(call, context, name.name);
  const values = call.arguments.map((term) => (term.kind === "keyword" ? term.value : term));
  const record = entity ? undefined : context.scope.findRecord(name.name);
  if (record)
    return scalar(
      record,
      opaque(
        name.name,
        values.map((term) => operandOf(term, context).at([])),
      ),
    );
  if (/^omp_/.test(name.name)) return scalar(INTEGER, opaque(writtenOf(call)));
  const callee = calleeOf(name.name, entity, call.arguments, context);
  const type = resultType(name, entity, callee, context);
  if (callee?.outline.unit.elemental) {
    const terms = inOrder(call.arguments, callee.outline.unit.dummies.map(textOf));
    const operands = callee.outline.unit.dummies.map((dummy, at) =>
      terms[at] ? operandOf(terms[at], context) : scalar(type, opaque(textOf(dummy))),
    );
    return elemental(type, operands, context, (given) => ({
      kind: "call",
      callee: callee.callee ?? name.name,
      arguments: given,
      span: spanOf(call),
    }));
  }
  return scalar(type, callTo(callee, name.name, call.arguments, call, new Arguments(context)));
}
