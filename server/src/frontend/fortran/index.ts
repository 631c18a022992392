import type { Parser } from "web-tree-sitter";
import type { Program, Routine, Statement, Words } from "../../program/program";
import type { ReadOptions } from "../reader";
import { returnFrom } from "./lower/actions";
import { Context } from "./lower/context";
import { segmentsOf } from "./lower/entries";
import { lowerItems } from "./lower/statements";
import { outlineOf } from "./names/outline";
import { FileState, type Outline, Scope } from "./names/scope";
import type { Declaration } from "./names/specification";
import { dummyEntity, parametersOf } from "./names/variables";
import { attempt } from "./refusal";
import { nest } from "./text/constructs";
import { readUnits } from "./text/modules";
import { spanFrom, spanOf, whole } from "./text/piece";
import { TermParser } from "./text/terms";
import { wordsOf } from "./text/words";

/** Each further pass carries a strided section one call deeper, against the order of the file. */
const MOST_PASSES = 8;

function openScopes(outlines: readonly Outline[], file: FileState): Scope[] {
  const scopes: Scope[] = [];
  const callees = new Set<string>();
  function open(outline: Outline, host?: Scope): Scope {
    const scope = new Scope(file, outline, host);
    const { kind, name } = outline.unit;
    scopes.push(scope);
    if (kind === "module") file.modules.set(name, scope);
    else if (kind !== "data")
      callees.add(
        (scope.callee = callees.has(name) ? `${host?.outline.unit.name ?? scopes.length}::${name}` : name),
      );
    if (!host && (kind === "subroutine" || kind === "function")) file.externals.set(name, scope);
    for (const each of outline.interfaces) scope.procedures.set(each.unit.name, new Scope(file, each, scope));
    for (const each of outline.contained) scope.procedures.set(each.unit.name, open(each, scope));
    return scope;
  }
  for (const outline of outlines) open(outline);
  return scopes;
}

function bodyOf(scope: Scope): Statement[] {
  const { unit, executable } = scope.outline;
  const context = new Context(scope, [], whole(unit.first));
  lowerItems(nest(executable), context);
  context.span = spanOf(whole(unit.last));
  if (unit.result) context.emit(returnFrom(context));
  context.jumps.dropUnusedLabels();
  return context.out;
}

function isExposed({ outline: { unit }, host, addressTaken }: Scope): boolean {
  if (!host) return unit.kind !== "program";
  if (addressTaken) return true;
  if (host.outline.unit.kind !== "module") return false;
  const inGeneric = [...host.outline.unit.generics.values()].some((specifics) =>
    specifics.includes(unit.name),
  );
  return !host.isPrivate(unit.name) || inGeneric || host.specification.bound.includes(unit.name);
}

function lower(outlines: readonly Outline[], file: FileState): Routine[] {
  const scopes = openScopes(outlines, file);
  for (const scope of scopes) {
    for (const declaration of scope.specification.declarations.values())
      attempt(() => scope.entity(declaration));
  }
  const routines = scopes.filter(({ callee }) => callee);
  const bodies = routines.map(bodyOf);
  file.storage.markOverlaps();
  return routines.flatMap((scope, index) => routinesOf(scope, bodies[index]));
}

/** One routine, and one more for each `ENTRY` that has statements of its own. */
function routinesOf(scope: Scope, statements: Statement[]): Routine[] {
  const { unit, entries } = scope.outline;
  const segments = segmentsOf(statements, entries);
  return segments.map(({ entry, body }, at) => ({
    name: entry?.name ?? scope.callee ?? unit.name,
    span: spanFrom(
      entry ? body[0].span : spanOf(whole(unit.first)),
      at + 1 < segments.length ? body[body.length - 1].span : spanOf(whole(unit.last)),
    ),
    parameters: (entry ?? unit).dummies.flatMap((dummy) => parametersOf(dummyEntity(dummy, scope), dummy)),
    body: [...scope.prologue, ...body],
    entry: unit.kind === "program",
    exposed: entries.length > 0 || isExposed(scope),
    included: unit.first.includedBy !== undefined,
  }));
}

export function readFortran(parser: Parser, text: string, options: ReadOptions): Program {
  const { lines, units, partial } = readUnits(text, options);
  const outlines = units.map((unit) => outlineOf(unit));
  const strided = new Set<Declaration>();
  for (let pass = 1; ; pass++) {
    const known = strided.size;
    const file = new FileState(new TermParser(parser), strided);
    const routines = lower(outlines, file);
    // A descriptor gets strides of its own only once a section with gaps is seen to reach it.
    if (strided.size > known && pass < MOST_PASSES) continue;
    const { globals } = file;
    const incomplete = file.incomplete || partial || file.guesses.any;
    let words: Words | undefined;
    return {
      language: options.language,
      text,
      routines,
      globals,
      incomplete,
      words: () => (words ??= wordsOf(lines)),
    };
  }
}
