import type { Variable } from "../../../program/expression";
import type { Statement } from "../../../program/program";
import type { Entry } from "../lower/entries";
import { Lazy, refuse, Unseen } from "../refusal";
import type { Line } from "../text/lines";
import { type Piece, textOf, writtenOf } from "../text/piece";
import type { TermParser } from "../text/terms";
import type { Unit } from "../text/units";
import { type DataType, type Entity, INTEGER } from "./entity";
import { Guesses } from "./guesses";
import type { Declaration, Specification } from "./specification";
import { STANDARD_MODULES } from "./standard-modules";
import { SharedStorage } from "./storage";
import { layOutRecord } from "./types";
import { entityOf } from "./variables";

/** What all the scopes of one file share. */
export class FileState {
  readonly modules = new Map<string, Scope>();
  readonly externals = new Map<string, Scope>();
  readonly globals: Variable[] = [];
  readonly storage = new SharedStorage(this.globals);
  readonly guesses = new Guesses(this.globals);
  incomplete = false;

  constructor(
    readonly terms: TermParser,
    /** The descriptors that are known to be given a section with gaps. */
    readonly strided: Set<Declaration>,
  ) {}
}

/** A unit with its declarations set apart from the rest. */
export interface Outline {
  readonly unit: Unit;
  readonly specification: Specification;
  readonly executable: readonly Line[];
  readonly entries: readonly Entry[];
  /** Names that a statement here may assign. */
  readonly changed: ReadonlySet<string>;
  /** Names that internal procedures mention. */
  readonly shared: ReadonlySet<string>;
  readonly contained: readonly Outline[];
  readonly interfaces: readonly Outline[];
}

type Getter<T> = (scope: Scope, name: string) => T | undefined;

const C_POINTER: DataType = { category: "derived", kind: 0, bytes: 8, alignment: 8, components: new Map() };

export class Scope {
  /** What runs on entry, before the first statement. */
  readonly prologue: Statement[] = [];
  readonly procedures = new Map<string, Scope>();
  /** Names given by `ASSOCIATE` and the like, and those typed implicitly. */
  readonly bindings = new Map<string, Entity>();
  /** The routine's name in the program. Absent for a mere interface. */
  callee?: string;
  addressTaken = false;
  private readonly entities = new Lazy<Declaration, Entity>();
  private readonly records = new Lazy<string, DataType>();
  private readonly found = new Map<string, Entity | undefined>();

  constructor(
    readonly file: FileState,
    readonly outline: Outline,
    readonly host?: Scope,
    readonly specification = outline.specification,
  ) {}

  /** A construct inside a unit has a scope with other declarations than the unit's. */
  get isUnit(): boolean {
    return this.specification === this.outline.specification;
  }

  entity(declaration: Declaration): Entity {
    return this.entities.get(declaration, writtenOf(declaration.name), () => entityOf(declaration, this));
  }

  /** What a name is declared as, here or in a module or host. */
  find(name: string): Entity | undefined {
    const bound = this.bindings.get(name);
    if (bound) return bound;
    if (!this.found.has(name)) {
      const entity = this.search(name, (scope, key) => scope.own(key), new Set(), standardEntity);
      this.found.set(name, entity);
    }
    return this.found.get(name) ?? this.host?.find(name);
  }

  /** As `find`, but a name that is not declared becomes an implicitly typed variable. */
  variable(name: Piece, isIndex = false): Entity {
    const found = this.find(textOf(name));
    if (found) return found;
    const gap = isIndex ? undefined : this.gap(textOf(name));
    if (gap) throw new Unseen(`\`${writtenOf(name)}\` is not declared, and ${gap}`);
    if (!this.isUnit && this.host) return this.host.variable(name, isIndex);
    const entity = this.entity({ name, attributes: new Set() });
    this.bindings.set(textOf(name), entity);
    return entity;
  }

  /** As `variable`, for a name that is read. One whose declaration is out of sight is guessed at. */
  operand(name: Piece): Entity {
    const value = name.line.constants?.get(name.start);
    if (value !== undefined)
      return { kind: "value", type: INTEGER, value: { kind: "constant", value, name: writtenOf(name) } };
    try {
      return this.variable(name);
    } catch (error) {
      if (error instanceof Unseen) return this.file.guesses.guess(name, error.message);
      throw error;
    }
  }

  findRecord(name: string): DataType | undefined {
    return this.search(name, (scope, key) => scope.ownRecord(key), new Set()) ?? this.host?.findRecord(name);
  }

  record(name: Piece): DataType {
    const found =
      this.findRecord(textOf(name)) ?? (/^c_(?:fun)?ptr$/.test(textOf(name)) ? C_POINTER : undefined);
    return found ?? refuse(this.gap() ?? `the type \`${writtenOf(name)}\` is not declared`);
  }

  /** Why a name that was not found may be declared all the same. */
  gap(name?: string, visited = new Set<Scope>()): string | undefined {
    if (visited.has(this)) return undefined;
    visited.add(this);
    for (const { module, only, names } of this.specification.uses) {
      const remote = name && names.get(name);
      if ((only && !remote) || STANDARD_MODULES.has(module)) continue;
      const gap = this.file.modules.has(module)
        ? this.file.modules.get(module)?.gap(remote ?? name, visited)
        : missing(module);
      if (gap) return gap;
    }
    return this.specification.gap ?? this.host?.gap(name, visited);
  }

  isPrivate(name: string): boolean {
    const access = this.specification.access.get(name);
    return access ? access === "private" : this.specification.privateByDefault;
  }

  private own(name: string): Entity | undefined {
    const { unit } = this.outline;
    const specifics = this.isUnit ? unit.generics.get(name) : undefined;
    if (specifics) {
      const scopes = specifics.map((each) => this.procedures.get(each) ?? this.specificNamed(each, name));
      return { kind: "generic", specifics: scopes.filter((each) => each !== undefined) };
    }
    const procedure = this.procedures.get(name);
    const declaration = this.specification.declarations.get(name);
    if (procedure)
      return { kind: "procedure", scope: procedure, dummy: declaration?.attributes.has("dummy") };
    return declaration ? this.entity(declaration) : this.bindings.get(name);
  }

  private specificNamed(name: string, generic: string): Scope | undefined {
    const entity = name === generic ? undefined : this.find(name);
    return entity?.kind === "procedure" ? entity.scope : undefined;
  }

  private ownRecord(name: string): DataType | undefined {
    const definition = this.specification.records.get(name);
    if (!definition) return undefined;
    return this.records.get(name, name, () => {
      const { parent } = definition;
      const base =
        parent && (this.findRecord(parent) ?? refuse(this.gap() ?? `the type \`${parent}\` is not declared`));
      return layOutRecord(definition, base || undefined, this);
    });
  }

  private search<T>(
    name: string,
    own: Getter<T>,
    visited: Set<string>,
    standard?: typeof standardEntity,
  ): T | undefined {
    const here = own(this, name);
    if (here) return here;
    for (const { module, only, names } of this.specification.uses) {
      const renamedAway = !names.has(name) && (only || [...names.values()].includes(name));
      const remote = names.get(name) ?? name;
      if (renamedAway || visited.has(`${module} ${remote}`)) continue;
      visited.add(`${module} ${remote}`);
      const scope = this.file.modules.get(module);
      if (!scope && !STANDARD_MODULES.has(module) && names.has(name)) throw new Unseen(missing(module));
      if (scope?.isPrivate(remote)) continue;
      const found = scope
        ? scope.search(remote, own, visited, standard)
        : (standard?.(module, remote, name) as T);
      if (found) return found;
    }
    return undefined;
  }
}

const missing = (module: string): string => `the module \`${module}\` was not found`;

function standardEntity(module: string, remote: string, name: string): Entity | undefined {
  const value = STANDARD_MODULES.get(module)?.get(remote);
  return value === undefined
    ? undefined
    : { kind: "value", type: INTEGER, value: { kind: "constant", value, name } };
}
