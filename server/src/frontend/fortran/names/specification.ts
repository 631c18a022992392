import { attempt, reasonOf } from "../refusal";
import { isInclude } from "../text/includes";
import type { Line } from "../text/lines";
import {
  after,
  assignmentIn,
  group,
  isEmpty,
  leadingName,
  NAME,
  namesIn,
  type Piece,
  requireGroup,
  skip,
  slice,
  split,
  syntaxError,
  textOf,
  whole,
} from "../text/piece";
import { leadingType, opensType } from "../text/units";

/** All that the statements of one scope say about a name, still as text. */
export interface Declaration {
  readonly name: Piece;
  /** Such as `save` and `intent(in)`, without blanks. */
  readonly attributes: Set<string>;
  /** Its name in the statements that declare it after the first mention. */
  repeats?: Piece[];
  type?: Piece;
  length?: Piece;
  bounds?: Piece;
  initial?: Piece;
  /** What `PROCEDURE(...)` names. */
  interface?: string;
  /** An enumerator without a value follows this one. */
  follows?: Declaration;
  statementFunction?: { readonly dummies: readonly Piece[]; readonly value: Piece };
  problem?: string;
}

export interface Use {
  readonly module: string;
  readonly only: boolean;
  /** From the local name to the module's. */
  readonly names: Map<string, string>;
}

export interface RecordDefinition {
  readonly parent?: string;
  readonly components: Specification;
}

const ATTRIBUTE =
  /^(?:dimension|allocatable|pointer|target|save|external|intrinsic|optional|value|volatile|contiguous|protected|asynchronous|intent *\([a-z ]*\))/;
const IGNORED = /^(?:format *\(|namelist *\/|import\b|sequence$|end *enum|bind *\()/;

const bare = (piece: Piece): string => textOf(piece).replaceAll(" ", "");

/** The declarations of a unit, a `BLOCK` or a derived type. */
export class Specification {
  readonly declarations = new Map<string, Declaration>();
  readonly records = new Map<string, RecordDefinition>();
  readonly uses: Use[] = [];
  /** The type of each initial letter. */
  readonly implicit = new Map<string, Piece>();
  readonly commons = new Map<string, Declaration[]>();
  readonly equivalences: Piece[][] = [];
  readonly access = new Map<string, string>();
  /** Names that type-bound procedures mention. */
  readonly bound: string[] = [];
  /** Variables, and common blocks between slashes. */
  readonly threadPrivate = new Set<string>();
  implicitNone = false;
  savesAll = false;
  privateByDefault = false;
  /** Why some declarations may be missing. */
  gap?: string;
  private record?: { readonly components: Specification; inBindings: boolean };
  private enumerator?: Declaration;

  declare(name: Piece): Declaration {
    const key = textOf(name);
    const declaration = this.declarations.get(key) ?? { name, attributes: new Set() };
    this.declarations.set(key, declaration);
    return declaration;
  }

  /** Takes the line if it is a declaration. One that cannot be read spoils only the names in it. */
  read(line: Line): boolean {
    if (line.threadPrivate) {
      for (const name of line.threadPrivate) this.threadPrivate.add(name);
      return true;
    }
    if (isInclude(line)) {
      this.gap ??= line.problem;
      return false;
    }
    if (assignmentIn(whole(line))) return false;
    if (this.record) return this.readComponent(line, this.record);
    try {
      if (!this.readStatement(whole(line))) return false;
      if (line.problem) this.spoil(line, line.problem);
    } catch (error) {
      this.spoil(line, reasonOf(error));
    }
    return true;
  }

  private spoil(line: Line, problem: string): void {
    if (/^(?:implicit|use|equivalence)/.test(line.text)) {
      if (!/^implicit *n/.test(line.text)) this.gap ??= problem;
      return;
    }
    const list =
      after(whole(line), /^.*?::|^parameter *\(/) ?? leadingType(whole(line))?.[1] ?? skip(whole(line), NAME);
    for (const entity of split(list)) {
      const name = attempt(() => leadingName(skip(entity, /^\/.*?\//))[0]);
      if (name) this.declare(name).problem ??= problem;
    }
  }

  private readComponent(line: Line, record: { components: Specification; inBindings: boolean }): true {
    if (/^end *type/.test(line.text)) this.record = undefined;
    else if (line.text === "contains") record.inBindings = true;
    else if (record.inBindings) this.bound.push(...namesIn(line.text));
    else if (!record.components.read(line)) record.components.gap ??= `line ${line.row} has a syntax error`;
    return true;
  }

  private readStatement(statement: Piece): boolean {
    const text = textOf(statement);
    if (IGNORED.test(text)) return true;
    if (opensType(text)) return this.openRecord(statement);
    if (/^(?:type|class) +(?:is|default)/.test(text) || /^[\w$]+ *:(?!:)/.test(text)) return false;
    const typed = leadingType(statement);
    if (typed) return this.readEntities(typed[1], typed[0]).length > 0;
    const attribute = ATTRIBUTE.exec(text)?.[0];
    if (attribute)
      return this.readAttribute(
        attribute.replaceAll(" ", ""),
        skip(slice(statement, attribute.length), /^::/),
      );
    const keyword =
      /^(?:use\b|implicit|parameter|common|equivalence|data\b|public|private|procedure|enumerator|enum\b)/.exec(
        text,
      )?.[0];
    if (!keyword) return false;
    const rest = slice(statement, keyword.length);
    if (keyword === "use") this.readUse(rest);
    else if (keyword === "implicit") this.readImplicit(rest);
    else if (keyword === "common") this.readCommon(rest);
    else if (keyword === "data") this.readData(rest);
    else if (keyword === "enum") this.enumerator = undefined;
    else if (keyword === "enumerator") this.readEnumerators(skip(rest, /^::/));
    else if (keyword === "equivalence") this.readEquivalence(rest);
    else if (keyword === "parameter") this.readAttribute(keyword, requireGroup(rest)[0]);
    else if (keyword === "procedure") this.readProcedures(rest);
    else if (isEmpty(rest)) this.privateByDefault = keyword === "private";
    else for (const name of split(skip(rest, /^::/))) this.access.set(textOf(name), keyword);
    return true;
  }

  private readProcedures(rest: Piece): void {
    const [model, list] = group(rest) ?? [undefined, rest];
    for (const declaration of this.readEntities(list, model && leadingType(model)?.[0])) {
      declaration.attributes.add("external");
      declaration.interface = model && textOf(model);
    }
  }

  private openRecord(statement: Piece): true {
    const name = split(skip(statement, /^type/), "::").at(-1) ?? statement;
    const components = new Specification();
    this.record = { components, inBindings: false };
    const parent = /extends *\( *([\w$]+)/.exec(textOf(statement))?.[1];
    const key = textOf(leadingName(name)[0]);
    this.records.set(key, { parent, components });
    const access = /, *(public|private)\b/.exec(textOf(statement))?.[1];
    if (access) this.access.set(key, access);
    return true;
  }

  private readEntities(rest: Piece, type: Piece | undefined): Declaration[] {
    const parts = split(rest, "::");
    const attributes = parts.length > 1 ? split(skip(parts[0], /^,/)) : [];
    const list = parts.length > 1 ? slice(rest, parts[1].start - rest.start) : skip(rest, /^,/);
    // `integer n /3/` is an old way to give initial values.
    const [entities, values] = parts.length > 1 ? [list] : split(list, "/");
    if (!entities || isEmpty(entities)) syntaxError(rest.line);
    const shared = attributes.map((each) => after(each, /^dimension/)).find(Boolean);
    const declared = split(entities).map((entity) => {
      const declaration = this.readEntity(entity, shared && requireGroup(shared)[0]);
      declaration.type = type ?? declaration.type;
      for (const attribute of attributes.map(bare)) {
        declaration.attributes.add(attribute);
        if (attribute === "public" || attribute === "private")
          this.access.set(textOf(declaration.name), attribute);
      }
      return declaration;
    });
    if (values) {
      this.initialise(
        declared.slice(-1).map(({ name }) => name),
        values,
      );
      const more = skip(slice(list, values.end - list.start), /^\//);
      if (!isEmpty(more)) this.readEntities(more, type);
    }
    return declared;
  }

  private readEntity(entity: Piece, sharedBounds?: Piece): Declaration {
    const [name, tail] = leadingName(entity);
    const declaration = this.declare(name);
    if (declaration.name !== name) (declaration.repeats ??= []).push(name);
    const [bounds, afterBounds] = group(tail) ?? [sharedBounds, tail];
    declaration.bounds = bounds ?? declaration.bounds;
    let rest = afterBounds;
    const length = after(rest, /^\*/);
    if (length) {
      rest = after(length, /^\d+/) ?? requireGroup(length)[1];
      declaration.length = group(length)?.[0] ?? slice(length, 0, rest.start - length.start);
    }
    if (!isEmpty(rest)) declaration.initial = after(rest, /^=>?/) ?? syntaxError(entity.line);
    return declaration;
  }

  private readAttribute(attribute: string, list: Piece): true {
    if (attribute === "save" && isEmpty(list)) this.savesAll = true;
    for (const entity of split(list)) {
      if (!textOf(entity).startsWith("/")) this.readEntity(entity).attributes.add(attribute);
    }
    return true;
  }

  private readEnumerators(list: Piece): void {
    for (const entity of split(list)) {
      const declaration = this.readEntity(entity);
      declaration.attributes.add("parameter").add("enumerator");
      declaration.follows = this.enumerator;
      this.enumerator = declaration;
    }
  }

  private readUse(rest: Piece): void {
    const [module, tail] = leadingName(skip(rest, /^(?:, *\w+ *)?::/));
    const only = after(tail, /^, *only *:/);
    const names = new Map<string, string>();
    for (const item of split(only ?? skip(tail, /^,/))) {
      const [local, remote = local] = split(item, "=>").map(textOf);
      names.set(local, remote);
    }
    this.uses.push({ module: textOf(module), only: only !== undefined, names });
  }

  private readImplicit(rest: Piece): void {
    if (textOf(rest).startsWith("none")) return void (this.implicitNone = true);
    for (const rule of split(rest)) {
      const at = textOf(rule).lastIndexOf("(");
      const type = leadingType(slice(rule, 0, Math.max(at, 0)))?.[0] ?? syntaxError(rest.line);
      for (const range of split(requireGroup(slice(rule, at))[0]).map(bare)) {
        if (!/^[a-z](?:-[a-z])?$/.test(range)) syntaxError(rest.line);
        for (let code = range.charCodeAt(0); code <= range.charCodeAt(range.length - 1); code++) {
          this.implicit.set(String.fromCharCode(code), type);
        }
      }
    }
  }

  private readCommon(rest: Piece): void {
    // Lists and block names alternate, starting with a list for the blank block.
    const parts = split(rest, "/");
    for (let index = 0; index < parts.length; index += 2) {
      const block = index === 0 ? "" : textOf(parts[index - 1]);
      for (const entity of split(parts[index]).filter((each) => !isEmpty(each))) {
        const members = this.commons.get(block) ?? [];
        this.commons.set(block, members);
        const member = this.readEntity(entity);
        member.attributes.add("common");
        members.push(member);
      }
    }
  }

  private readEquivalence(rest: Piece): void {
    for (const set of split(rest)) {
      const members = split(requireGroup(set)[0]);
      for (const member of members) this.declare(leadingName(member)[0]).attributes.add("equivalence");
      this.equivalences.push(members);
    }
  }

  private readData(rest: Piece): void {
    const parts = split(rest, "/");
    for (let index = 0; index + 1 < parts.length; index += 2) {
      this.initialise(split(skip(parts[index], /^,/)), parts[index + 1]);
    }
  }

  /** Values pair with the names only up to the first array, whose size is not known yet. */
  private initialise(objects: readonly Piece[], list: Piece): void {
    const values = split(list).flatMap((value) => {
      const [count, repeated] = split(value, "*");
      if (!repeated) return [value];
      const times = Math.min(Number(textOf(count)), objects.length);
      return Number.isInteger(times) ? Array<Piece>(times).fill(repeated) : objects.map(() => undefined);
    });
    let paired = true;
    for (const [index, object] of objects.entries()) {
      const [name, rest] = leadingName(skip(object, /^[( ]+/));
      const declaration = this.declare(name);
      declaration.attributes.add("save");
      paired &&= isEmpty(rest) && !declaration.bounds;
      if (paired) declaration.initial = values[index];
    }
  }
}
