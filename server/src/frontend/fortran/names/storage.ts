import { constantValue } from "../../../program/arithmetic";
import { type Aggregate, constant, type Variable } from "../../../program/expression";
import { constantOf } from "../lower/expressions";
import { Lazy, refuse } from "../refusal";
import { leadingName, type Piece, spanOf, textOf, writtenOf } from "../text/piece";
import type { Scope } from "./scope";
import type { Declaration } from "./specification";
import { alignUp, boundsOf, constantBytes, declaredType } from "./types";

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

interface Block {
  readonly aggregate: Mutable<Aggregate>;
  readonly members: Map<string, { variable: Mutable<Variable>; start: number; end: number }>;
}

interface Position {
  readonly block: Block;
  readonly offset: number;
}

function sizeOf(declaration: Declaration, scope: Scope): number {
  if (declaration.problem) refuse(declaration.problem);
  return constantBytes(declaredType(declaration, scope), boundsOf(declaration, scope), declaration.name);
}

/** How far into its variable an item of `EQUIVALENCE` lies. */
function itemOf(item: Piece, scope: Scope): { declaration: Declaration; inside: number } {
  const declaration = scope.specification.declare(leadingName(item)[0]);
  const term = scope.file.terms.one(item);
  if (term.kind === "name") return { declaration, inside: 0 };
  if (term.kind !== "apply" || term.base.kind !== "name")
    refuse(`\`${writtenOf(item)}\` equivalences a substring`);
  const bounds = boundsOf(declaration, scope);
  let stride = bounds.length > 0 ? declaredType(declaration, scope).bytes : 1;
  let inside = 0;
  for (const [index, subscript] of term.arguments.entries()) {
    const { lower = constant(1), extent = constant(1) } = bounds.at(index) ?? {};
    const first = subscript.kind === "range" ? subscript.first : subscript;
    inside += ((first ? constantOf(first, scope) : 1) - (constantValue(lower) ?? 1)) * stride;
    stride *= constantValue(extent) ?? 1;
  }
  return { declaration, inside };
}

/** Lays out `COMMON` and `EQUIVALENCE`, so that one piece of storage is one variable throughout the file. */
export class SharedStorage {
  private readonly commons = new Map<string, Block>();
  private readonly blocks: Block[] = [];
  private readonly layouts = new Lazy<object, Map<Declaration, Position>>();
  private readonly equivalenced = new Map<Declaration, Position>();
  private readonly loose = new Map<string, Variable>();
  private readonly unsized = new Lazy<object, boolean>();

  constructor(private readonly globals: Variable[]) {}

  /** The variable for a declaration that shares storage. `make` is called unless another routine has the same. */
  variableFor<T extends Variable>(
    declaration: Declaration,
    scope: Scope,
    make: (within: Aggregate["within"], storage: Variable["storage"]) => T,
  ): { variable: T; owner: object } {
    const loose = this.loosePlace(declaration, scope);
    if (loose) {
      const known = this.loose.get(loose);
      const variable = known ?? make(undefined, "global");
      if (!known) this.globals.push(variable);
      this.loose.set(loose, variable);
      return { variable: variable as T, owner: variable };
    }
    const { block, offset } = this.inCommon(declaration, scope) ?? this.inEquivalence(declaration, scope);
    const { aggregate, members } = block;
    const end = offset + sizeOf(declaration, scope);
    const shape = `${declaredType(declaration, scope).category} ${declaration.bounds ? "array" : "scalar"}`;
    const key = `${offset} ${end} ${shape} ${declaration.attributes.has("common") ? "" : textOf(declaration.name)}`;
    let member = members.get(key);
    if (!member) {
      member = { variable: make({ block: aggregate, offset }, aggregate.storage), start: offset, end };
      members.set(key, member);
      aggregate.bytes = constant(Math.max(end, constantValue(aggregate.bytes) ?? 0));
      if (aggregate.storage !== "local") this.globals.push(member.variable);
    }
    return {
      variable: member.variable as T,
      owner: declaration.attributes.has("equivalence") ? block : member,
    };
  }

  /** Marks the scalars that overlap another member, as when routines disagree about a block. */
  markOverlaps(): void {
    for (const { members } of this.blocks) {
      const sorted = [...members.values()].sort((a, b) => a.start - b.start);
      let reached = 0;
      for (const [index, { variable, start, end }] of sorted.entries()) {
        const overlaps = start < reached || end > (sorted.at(index + 1)?.start ?? Infinity);
        if (overlaps && variable.kind === "scalar") variable.aliased = true;
        reached = Math.max(reached, end);
      }
    }
  }

  /** Where a size in a `COMMON` block is a guess, offsets are unknown, and each member is a global of its own. */
  private loosePlace(declaration: Declaration, scope: Scope): string | undefined {
    if (declaration.attributes.has("equivalence")) return undefined;
    const isGuessed = (member: Declaration): boolean =>
      boundsOf(member, scope).some(({ extent }) => extent && scope.file.guesses.decide(extent));
    for (const [name, members] of scope.specification.commons) {
      if (
        members.includes(declaration) &&
        this.unsized.get(members, `/${name}/`, () => members.some(isGuessed))
      )
        return `${name} ${textOf(declaration.name)} ${declaration.bounds ? "array" : "scalar"}`;
    }
    return undefined;
  }

  private newBlock(name: string, storage: Variable["storage"], first: Declaration): Block {
    const aggregate: Aggregate = {
      kind: "aggregate",
      name,
      storage,
      bytes: constant(0),
      declaration: spanOf(first.name),
    };
    const block = { aggregate, members: new Map() };
    this.blocks.push(block);
    if (storage !== "local") this.globals.push(aggregate);
    return block;
  }

  private inCommon(declaration: Declaration, scope: Scope): Position | undefined {
    if (!declaration.attributes.has("common")) return undefined;
    for (const [name, members] of scope.specification.commons) {
      if (!members.includes(declaration)) continue;
      return this.layouts
        .get(members, `/${name}/`, () => this.layOutCommon(name, members, scope))
        .get(declaration);
    }
    return undefined;
  }

  private layOutCommon(
    name: string,
    members: readonly Declaration[],
    scope: Scope,
  ): Map<Declaration, Position> {
    const block = this.commons.get(name) ?? this.newBlock(`/${name}/`, "global", members[0]);
    this.commons.set(name, block);
    block.aggregate.declarers = (block.aggregate.declarers ?? 0) + 1;
    let end = 0;
    return new Map(
      members.map((member) => {
        const offset = alignUp(end, declaredType(member, scope).alignment);
        end = offset + sizeOf(member, scope);
        return [member, { block, offset }];
      }),
    );
  }

  private inEquivalence(declaration: Declaration, scope: Scope): Position {
    const known = this.equivalenced.get(declaration);
    if (known) return known;
    const sets = scope.specification.equivalences;
    const offsets = new Map([[declaration, 0]]);
    for (const [member, offset] of offsets) {
      for (const set of sets) {
        const own = set.find((item) => textOf(leadingName(item)[0]) === textOf(member.name));
        if (!own) continue;
        const meeting = offset + itemOf(own, scope).inside;
        for (const other of set.map((item) => itemOf(item, scope))) {
          if (!offsets.has(other.declaration)) offsets.set(other.declaration, meeting - other.inside);
        }
      }
    }
    const members = [...offsets.keys()];
    const anchor = members.find(({ attributes }) => attributes.has("common"));
    const common = anchor && this.inCommon(anchor, scope);
    const shift = common ? common.offset - (offsets.get(anchor) ?? 0) : -Math.min(...offsets.values());
    const storage = scope.outline.unit.kind === "module" ? "global" : "static";
    const block =
      common?.block ?? this.newBlock(`equivalence(${writtenOf(declaration.name)})`, storage, declaration);
    for (const [member, offset] of offsets) this.equivalenced.set(member, { block, offset: offset + shift });
    return { block, offset: shift };
  }
}
