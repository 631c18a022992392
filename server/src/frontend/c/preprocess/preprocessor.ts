import { dirname, isAbsolute, join, normalize } from "node:path";
import type { ReadOptions } from "../../reader";
import { TextMemo } from "../memo";
import { evaluateCondition } from "./condition";
import { Expander } from "./expander";
import { tokenize } from "./lexer";
import { parseDefinition } from "./macro";
import { isSystemHeader, PREDEFINED, SYSTEM_MACROS } from "./system";
import { closerOf, INCLUDED, MID_LINE, spell, type Token, tokenAt } from "./token";

const MAX_INCLUDE_DEPTH = 200;
const MAX_INCLUDED_TOKENS = 5_000_000;
/** Opening a file is charged as this many tokens, so that tiny headers reach the limit too. */
const TOKENS_PER_INCLUDE = 100;

const headerTokens = new TextMemo<readonly Token[]>(4_000_000);

export interface Preprocessed {
  readonly tokens: readonly Token[];
  /** Why headers other than the system's were not read: "`a.h` was not found". */
  readonly unreadHeaders: readonly string[];
  /** The line of the analysed file that holds an offset, from 1. */
  readonly lineAt: (offset: number) => number;
}

interface File {
  readonly path: string;
  readonly tokens: readonly Token[];
  readonly lineAt: (offset: number) => number;
  /** The include line of the analysed file that leads here. */
  readonly site?: Token;
  readonly conditionals: Conditional[];
  at: number;
}

/** `waiting` for an arm whose condition holds, or `done` because one was taken. */
type Conditional = "taken" | "waiting" | "done";

function lineFinder(text: string): (offset: number) => number {
  let ends: number[] | undefined;
  return (offset) => {
    ends ??= Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index);
    let low = 0;
    for (let high = ends.length; low < high;) {
      const middle = (low + high) >> 1;
      if (ends[middle] < offset) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  };
}

class Preprocessor {
  readonly unreadHeaders = new Set<string>();
  private readonly expander = new Expander((name) => this.builtIn(name));
  private readonly files: File[];
  private readonly includedOnce = new Set<string>();
  private includedTokens = 0;
  private counter = 0;

  constructor(
    main: File,
    private readonly options: ReadOptions,
  ) {
    this.files = [main];
    for (const macro of PREDEFINED) this.expander.macros.set(macro.name, macro);
    for (const define of options.defines) {
      this.define(tokenize(define.includes("=") ? define.replace("=", " ") : `${define} 1`));
    }
  }

  run(): Token[] {
    return this.expander.expandAll(() => this.next());
  }

  private get file(): File {
    return this.files[this.files.length - 1];
  }

  /** The next token of live text, after obeying any directives before it. */
  private next(): Token | undefined {
    for (;;) {
      const { file } = this;
      const token = file.tokens[file.at++];
      if (!token) {
        if (!file.site) return undefined;
        this.files.pop();
      } else if (token.text === "#" && token.indent !== MID_LINE) {
        const start = file.at;
        while (file.tokens[file.at]?.indent === MID_LINE) file.at++;
        const pragma = this.obey(token, file.tokens.slice(start, file.at));
        if (pragma) return pragma;
      } else if (this.isLive()) {
        const { site } = file;
        return site ? { ...token, start: site.start, end: site.end, ordinal: INCLUDED } : token;
      }
    }
  }

  private isLive(): boolean {
    return (this.file.conditionals.at(-1) ?? "taken") === "taken";
  }

  private obey(hash: Token, [{ text: name } = hash, ...rest]: readonly Token[]): Token | undefined {
    const { conditionals, path, site } = this.file;
    if (name === "if" || name === "ifdef" || name === "ifndef") {
      conditionals.push(!this.isLive() ? "done" : this.holds(name, rest) ? "taken" : "waiting");
    } else if (name === "else" || name === "elif" || name === "elifdef" || name === "elifndef") {
      const state = conditionals.pop();
      if (state === "waiting") conditionals.push(name === "else" || this.holds(name, rest) ? "taken" : state);
      else if (state) conditionals.push("done");
    } else if (name === "endif") {
      conditionals.pop();
    } else if (this.isLive()) {
      const line = site ?? { ...hash, end: (rest.at(-1) ?? hash).end };
      if (name === "define") this.define(rest);
      else if (name === "undef") this.expander.macros.delete(rest[0]?.text);
      else if (name === "include") this.include(rest, line);
      else if (name === "pragma" && rest[0]?.text === "once") this.includedOnce.add(path);
      else if (name === "pragma") return { ...line, kind: "pragma", text: spell(rest) };
    }
    return undefined;
  }

  private define(tokens: readonly Token[]): void {
    const macro = parseDefinition(tokens);
    if (macro) this.expander.macros.set(macro.name, macro);
  }

  private expand(tokens: readonly Token[]): Token[] {
    let at = 0;
    return this.expander.expandAll(() => (at < tokens.length ? { ...tokens[at++] } : undefined));
  }

  private holds(directive: string, tokens: readonly Token[]): boolean {
    const { macros } = this.expander;
    if (directive.endsWith("def")) return macros.has(tokens[0]?.text) !== directive.endsWith("ndef");
    const resolved: Token[] = [];
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at];
      const end =
        tokens[at + 1]?.text === "(" && /^(defined$|__has_)/.test(token.text) && closerOf(tokens, at + 1);
      if (!end && token.text !== "defined") {
        resolved.push(token);
        continue;
      }
      const operand = end ? tokens.slice(at + 2, end) : tokens.slice(at + 1, at + 2);
      const header = token.text === "__has_include" ? spell(operand) : undefined;
      const isTrue = header
        ? isSystemHeader(header.slice(1, -1)) || this.find(header) !== undefined
        : token.text === "defined" && macros.has(operand[0]?.text);
      resolved.push(tokenAt(token, "number", isTrue ? "1" : "0"));
      at = end || at + 1;
    }
    return Boolean(evaluateCondition(this.expand(resolved)));
  }

  /** Looks for a header that is named with its quotes or angle brackets. */
  private find(header: string): { path: string; text: string } | undefined {
    const name = header.slice(1, -1);
    const nearby = header.startsWith('"') ? [dirname(this.file.path)] : [];
    const folders = [...nearby, ...this.options.includePaths];
    for (const path of isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))) {
      const text = this.options.readFile(path);
      if (text !== undefined) return { path, text };
    }
    return undefined;
  }

  private include(tokens: readonly Token[], line: Token): void {
    const header = /^(?:"[^"]+"|<[^>]+>)/.exec(
      spell(tokens[0]?.kind === "name" ? this.expand(tokens) : tokens),
    );
    if (!header) return;
    const name = header[0].slice(1, -1);
    if (this.files.length > MAX_INCLUDE_DEPTH) {
      this.unreadHeaders.add(`\`${name}\` is included more than ${MAX_INCLUDE_DEPTH} levels deep`);
      this.files.length = 1;
      return;
    }
    if (this.includedTokens > MAX_INCLUDED_TOKENS) {
      this.unreadHeaders.add(`\`${name}\` is past the limit on included text`);
      return;
    }
    const isSystem = isSystemHeader(name);
    const found = isSystem && header[0].startsWith("<") ? undefined : this.find(header[0]);
    if (!found) {
      if (!isSystem) this.unreadHeaders.add(`\`${name}\` was not found`);
      for (const macro of SYSTEM_MACROS.get(name) ?? []) this.expander.macros.set(macro.name, macro);
    } else if (!this.includedOnce.has(found.path)) {
      const { path, text } = found;
      const site = { ...line, ordinal: INCLUDED };
      const included = headerTokens.get(text, tokenize);
      this.includedTokens += included.length + TOKENS_PER_INCLUDE;
      this.files.push({ path, tokens: included, lineAt: lineFinder(text), site, conditionals: [], at: 0 });
    }
  }

  private builtIn(name: Token): Token | undefined {
    if (!name.text.startsWith("__")) return undefined;
    const { path, tokens, at, lineAt, site } = this.file;
    if (name.text === "__FILE__") return tokenAt(name, "string", JSON.stringify(path), name.spaced);
    if (name.text === "__COUNTER__") return tokenAt(name, "number", String(this.counter++), name.spaced);
    if (name.text !== "__LINE__") return undefined;
    const offset = site ? (tokens[at - 1]?.start ?? 0) : name.start;
    return tokenAt(name, "number", String(lineAt(offset)), name.spaced);
  }
}

/** Turns each `_Pragma("text")` into the token that `#pragma text` gives. */
function withPragmaOperators(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.text === "_Pragma" && tokens[at + 2]?.kind === "string" && tokens[at + 3]?.text === ")") {
      const text = tokens[at + 2].text.replace(/^\w*"|"$/g, "").replace(/\\(["\\])/g, "$1");
      at += 3;
      result.push({ ...token, kind: "pragma", text, end: Math.max(token.end, tokens[at].end) });
    } else {
      result.push(token);
    }
  }
  return result;
}

export function preprocess(text: string, options: ReadOptions): Preprocessed {
  const lineAt = lineFinder(text);
  const main = { path: normalize(options.path), tokens: tokenize(text), lineAt, conditionals: [], at: 0 };
  const preprocessor = new Preprocessor(main, options);
  const tokens = withPragmaOperators(preprocessor.run());
  return { tokens, unreadHeaders: [...preprocessor.unreadHeaders], lineAt };
}
