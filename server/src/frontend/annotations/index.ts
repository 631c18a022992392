import { type Annotation, TRIPS } from "../../program/annotations";
import type { Program, Routine, Statement } from "../../program/program";
import { contains, type Span } from "../../program/span";
import { statementsIn, subexpressions } from "../../program/walk";
import { annotatedParts, commentsIn, lineStart, withoutComments } from "./comments";
import { type Item, itemsOf } from "./items";
import { Names } from "./names";

/** Adds what the `stridewise:` comments of a program say. */
export function withAnnotations(program: Program): Program {
  const { text, language } = program;
  if (!/stridewise[ \t]*:/i.test(text)) return program;
  const comments = commentsIn(text, language);
  const linker = new Linker(program, withoutComments(text, comments));
  const annotations = comments.flatMap((comment) =>
    annotatedParts(text, comment, language)
      .flatMap(({ start, end }) => itemsOf(text.slice(start, end), start))
      .flatMap((item) => linker.link(item, comment)),
  );
  return { ...program, annotations };
}

const mistake = ({ span }: Item, message: string): Annotation[] => [{ kind: "mistake", span, message }];

/** Ties each item to the code that it speaks of. */
class Linker {
  private readonly routines: readonly Routine[];
  private readonly names = new Map<string, Names>();

  constructor(
    private readonly program: Program,
    private readonly code: string,
  ) {
    this.routines = program.routines
      .filter(({ included }) => !included)
      .sort((a, b) => a.span.start - b.span.start);
  }

  link(item: Item, comment: Span): Annotation[] {
    switch (item.kind) {
      case "mistake":
        return [item];
      case "taken": {
        const branch = this.statementsFrom(comment).find(({ kind }) => kind === "branch");
        return branch ? [{ ...item, branch }] : mistake(item, "No `if` follows `taken` in this routine.");
      }
      case "ignore": {
        const scope = this.silencedBy(comment);
        return scope ? [{ ...item, scope }] : mistake(item, "No loop follows `ignore` in this routine.");
      }
      default:
        return this.setting(item, comment);
    }
  }

  private setting(item: Extract<Item, { name: string }>, comment: Span): Annotation[] {
    const scope = this.scopeOf(comment);
    const names = this.namesIn(scope);
    const { kind, name } = item;
    const trips = kind === "size" && name.toLowerCase() === "trips" ? this.tripsAfter(comment) : [];
    const spellings = trips.length ? trips : names.spellingsOf(kind === "size" ? "size" : "indices", name);
    if (spellings.length > 0) return spellings.map((each) => ({ ...item, name: each, scope }));

    if (kind === "size" && names.spellingsOf("constant", name).length > 0)
      return mistake(item, `\`${name}\` is a constant. Change its definition, or use \`-D\` for a macro.`);
    if (kind === "size" && name.toLowerCase() === "taken")
      return mistake(item, "`taken` needs a share, as in `taken=10%`.");
    const words = this.code.slice(scope.start, scope.end).toLowerCase().split(/\W+/);
    if (names.incomplete && words.includes(name.toLowerCase().split(/\W/)[0])) return [];
    const routine = this.routines.find(({ span }) => span === scope);
    const where = routine ? `\`${routine.name}\`` : "the routines below";
    const what = kind === "size" ? "integer" : "array of integers";
    return mistake(item, `No ${what} named \`${name}\` is used in ${where}.`);
  }

  private routineAround(comment: Span): Routine | undefined {
    return this.routines.findLast(({ span }) => contains(span, comment));
  }

  /** The routine that a comment is in or heads, or else the rest of the file. */
  private scopeOf(comment: Span): Span {
    const around = this.routineAround(comment);
    if (around) return around.span;
    const rest = { start: comment.end, end: this.code.length };
    const next = this.routines.find(({ span }) => span.start >= comment.end);
    if (!next || /\S/.test(this.code.slice(comment.end, next.span.start))) return rest;
    const isApart = /\n[ \t\r]*\n/.test(this.program.text.slice(comment.end, next.span.start));
    return isApart && next === this.routines[0] ? rest : next.span;
  }

  private namesIn(scope: Span): Names {
    const inside = this.routines.filter(({ span }) => contains(scope, span));
    const key = `${inside[0]?.span.start} ${inside.length}`;
    const names = this.names.get(key) ?? new Names(inside, this.program.language);
    this.names.set(key, names);
    return names;
  }

  /** The code before a comment on its line, if there is any. */
  private codeBefore(comment: Span): Span | undefined {
    const start = lineStart(this.program.text, comment.start);
    return /\S/.test(this.code.slice(start, comment.start)) ? { start, end: comment.start } : undefined;
  }

  /** The statements of a comment's routine from its line on, parents first. */
  private statementsFrom(comment: Span): Statement[] {
    const scope = this.scopeOf(comment);
    const { start } = this.codeBefore(comment) ?? comment;
    const body = this.routines.find(({ span }) => span === scope)?.body ?? [];
    return statementsIn(body).filter(({ span }) => span.start >= start);
  }

  private tripsAfter(comment: Span): string[] {
    const loop = this.statementsFrom(comment).find((each) => each.kind === "loop");
    return subexpressions(loop ? [loop.last] : []).flatMap((each) =>
      each.kind === "variable" && TRIPS.test(each.variable.name) ? each.variable.name : [],
    );
  }

  private silencedBy(comment: Span): Span | undefined {
    const routine = this.routineAround(comment);
    const line = this.codeBefore(comment);
    if (!routine) return line ?? this.scopeOf(comment);
    const following = this.statementsFrom(comment);
    if (line) {
      const begun = following.filter(({ span }) => span.start < line.end);
      return { start: line.start, end: Math.max(line.end, ...begun.map(({ span }) => span.end)) };
    }
    const isLoop = (each: Statement): boolean =>
      each.kind === "loop" || (each.kind === "unsupported" && each.isLoop);
    const inNest = statementsIn(routine.body).some((each) => isLoop(each) && contains(each.span, comment));
    const next = following.find((each) => inNest || isLoop(each));
    if (!next) return undefined;
    // One statement of the source may have become several.
    const parts = following.filter(({ span }) => contains(span, next.span));
    return {
      start: Math.min(...parts.map((p) => p.span.start)),
      end: Math.max(...parts.map((p) => p.span.end)),
    };
  }
}
