import type { Parser } from "web-tree-sitter";
import type { Program, Routine, Statement, Words } from "../../program/program";
import type { ReadOptions } from "../reader";
import { returnFrom } from "./lower/actions";
import { Context } from "./lower/context";
import { lowerItems } from "./lower/statements";
import { outlineOf } from "./names/outline";
import { FileState, type Outline, Scope } from "./names/scope";
import type { Declaration } from "./names/specification";
import { dummyEntity, parametersOf } from "./names/variables";
import { attempt } from "./refusal";
import { nest } from "./text/constructs";
import { readSource } from "./text/includes";
import { spanFrom, spanOf, whole } from "./text/piece";
import { TermParser } from "./text/terms";
import { splitUnits } from "./text/units";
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
  return [...scope.prologue, ...context.out];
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
  return routines.map((scope, index) => {
    const { kind, name, first, last, dummies } = scope.outline.unit;
    return {
      name: scope.callee ?? name,
      span: spanFrom(spanOf(whole(first)), spanOf(whole(last))),
      parameters: dummies.flatMap((dummy) => parametersOf(dummyEntity(dummy, scope), dummy)),
      body: bodies[index],
      entry: kind === "program",
      exposed: isExposed(scope),
      included: first.includedBy !== undefined,
    };
  });
}

export function readFortran(parser: Parser, text: string, options: ReadOptions): Program {
  const { lines, macros } = readSource(text, options);
  const outlines = splitUnits(lines).map((unit) => outlineOf(unit));
  const strided = new Set<Declaration>();
  for (let pass = 1; ; pass++) {
    const known = strided.size;
    const file = new FileState(new TermParser(parser), macros, strided);
    const routines = lower(outlines, file);
    // A descriptor gets strides of its own only once a section with gaps is seen to reach it.
    if (strided.size > known && pass < MOST_PASSES) continue;
    const { globals, incomplete } = file;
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
