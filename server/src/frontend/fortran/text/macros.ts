import { evaluateCondition } from "../../c/preprocess/condition";
import { Expander } from "../../c/preprocess/expander";
import { parseDefinition } from "../../c/preprocess/macro";
import { MID_LINE, type Token, type TokenKind } from "../../c/preprocess/token";
import { type Line, masked, type Origin } from "./lines";
import { offsetOf } from "./piece";

/** Unlike in C, `//` is an operator, a backslash escapes nothing, and `1.le.N` holds the name `N`. */
const TOKEN = /([A-Za-z_][\w$]*)|(\d\w*)|('[^']*'|"[^"]*")|\.\.\.|##|&&|\|\||<<|>>|[<>=!]=|\S/g;
const PREDEFINED = ["__GFORTRAN__", "_LANGUAGE_FORTRAN"];
/** Where only digits will do. */
const BEFORE_DIGITS = /(?:\b(?:real|integer|complex|logical|character) *\*|\bdo|\bgo *to|^) *$/;

function tokenize(text: string): Token[] {
  return Array.from(text.matchAll(TOKEN), ({ 0: word, 1: name, 2: number, 3: string, index }, ordinal) => {
    const kind: TokenKind = name ? "name" : number ? "number" : string ? "string" : "punctuator";
    return {
      kind,
      text: word,
      start: index,
      end: index + word.length,
      ordinal,
      spaced: /\s/.test(text.charAt(index - 1)),
      indent: MID_LINE,
      call: undefined,
      macro: undefined,
      painted: false,
    };
  });
}

/** The macros of the C preprocessor, applied to Fortran statements. */
export class Macros {
  private readonly expander = new Expander(() => undefined);

  constructor(defines: readonly string[]) {
    for (const define of [...PREDEFINED, ...defines])
      this.define(define.includes("=") ? define.replace("=", " ") : `${define} 1`);
  }

  define(text: string): void {
    const macro = parseDefinition(tokenize(text));
    if (macro) this.expander.macros.set(macro.name, macro);
  }

  undefine(name: string): void {
    this.expander.macros.delete(name);
  }

  isDefined(name: string): boolean {
    return this.expander.macros.has(name);
  }

  holds(condition: string): boolean {
    const resolved = condition.replace(/\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))/g, (_, inner, bare) =>
      this.isDefined(inner ?? bare) ? " 1 " : " 0 ",
    );
    return Boolean(evaluateCondition(this.expandAll(tokenize(resolved))));
  }

  /** A macro that stands for one integer keeps its name, so that messages and fixes can repeat it. */
  expand(line: Line): Line {
    const { macros } = this.expander;
    if (!line.written.match(/[A-Za-z_][\w$]*/g)?.some((name) => macros.has(name))) return line;
    const tokens = tokenize(line.written);
    const values = new Map<Token, number>();
    let depth = 0;
    let callDepth = Infinity;
    for (const token of tokens) {
      depth += token.text === "(" ? 1 : token.text === ")" ? -1 : 0;
      if (token.text === ")" && depth <= callDepth) callDepth = Infinity;
      const macro = token.kind === "name" ? macros.get(token.text) : undefined;
      if (macro?.parameters) callDepth = Math.min(callDepth, depth);
      if (!macro || callDepth < Infinity || macro.body.length !== 1 || token.text.startsWith("_")) continue;
      const before = line.text.slice(Math.max(0, token.start - 20), token.start);
      if (!/^\d{1,15}$/.test(macro.body[0].text) || BEFORE_DIGITS.test(before)) continue;
      token.painted = true;
      values.set(token, Number(macro.body[0].text));
    }
    const expanded = this.expandAll(tokens);
    const failure = expanded.find(({ kind }) => kind === "error");
    return failure ? { ...line, problem: failure.text } : rebuilt(line, expanded, values);
  }

  private expandAll(tokens: readonly Token[]): Token[] {
    let at = 0;
    return this.expander.expandAll(() => tokens[at++]);
  }
}

function rebuilt(line: Line, tokens: readonly Token[], values: ReadonlyMap<Token, number>): Line {
  const origins: Origin[] = [];
  const constants = new Map<number, number>();
  let written = "";
  let previous: Token | undefined;
  for (const token of tokens) {
    // Where a macro left nothing, the text between two written tokens is not what was read.
    const skips = previous && !previous.call && !token.call && token.ordinal !== previous.ordinal + 1;
    if (previous && (token.spaced || skips)) written += " ";
    let { call } = token;
    while (call?.parent) call = call.parent;
    const { start, end } = call ?? token;
    const offset = offsetOf(line, start);
    const produced = call || skips || token.ordinal < 0;
    origins.push({ at: written.length, offset, ...(produced && { until: offsetOf(line, end - 1) + 1 }) });
    const value = values.get(token);
    if (value !== undefined) constants.set(written.length, value);
    written += token.text;
    previous = token;
  }
  return { ...line, written, text: masked(written), origins: written ? origins : line.origins, constants };
}
