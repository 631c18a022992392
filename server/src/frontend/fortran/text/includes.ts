import { dirname, isAbsolute, join } from "node:path";
import { TextMemo } from "../../c/memo";
import type { ReadOptions } from "../../reader";
import { type Line, splitLines, Splitter } from "./lines";
import { Macros } from "./macros";
import { spanOf, whole } from "./piece";

const MOST_INCLUDED_CHARACTERS = 20_000_000;
/** Opening a file is charged as this many characters, so that tiny files reach the limit too. */
const CHARACTERS_PER_FILE = 1000;
const MOST_INCLUDE_DEPTH = 200;
const INCLUDE = /^(?:# *)?include *['"<](.*)['">]$/i;
const HAS_DIRECTIVE = /^(?! {5}#)[ \t\uFEFF]*#/m;
const PREPROCESSED_SUFFIX = /\.(?:F\w*|fpp)$/;

/** The statements of included files and modules, which seldom change between readings. */
const remembered = { fixed: new TextMemo<Line[]>(4_000_000), free: new TextMemo<Line[]>(4_000_000) };

export interface Source {
  /** An include line that remains here could not be followed, and its `problem` says why. */
  readonly lines: readonly Line[];
  /** An include file is missing, or `#if` left some code out. */
  readonly partial: boolean;
}

export const isInclude = (line: Line): boolean => INCLUDE.test(line.text);

/** `waiting` for an arm whose condition holds, or `done` because one was taken. */
type Conditional = "taken" | "waiting" | "done";

class SourceReader {
  readonly lines: Line[] = [];
  partial = false;
  private readonly macros: Macros;
  private readonly fixed: boolean;
  private preprocessing: boolean;
  private includedCharacters = 0;

  constructor(private readonly options: ReadOptions) {
    this.macros = new Macros(options.defines);
    this.fixed = options.language === "fortran-fixed";
    this.preprocessing = PREPROCESSED_SUFFIX.test(options.path);
  }

  read(contents: string, open: readonly string[], includedBy?: Line["includedBy"]): void {
    const take = (own: Line): void => {
      const placed = includedBy ? { ...own, includedBy, directives: [] } : own;
      const file = INCLUDE.exec(placed.written)?.[1];
      if (file !== undefined) return this.include(placed, file, open);
      const line = this.preprocessing ? this.macros.expand(placed) : placed;
      if (line.text || line.label || line.threadPrivate) this.lines.push(line);
    };
    if (HAS_DIRECTIVE.test(contents)) return this.preprocess(contents, take);
    const split = (text: string): Line[] => splitLines(text, this.fixed);
    (includedBy ? remembered[this.fixed ? "fixed" : "free"].get(contents, split) : split(contents)).forEach(
      take,
    );
  }

  private preprocess(contents: string, take: (line: Line) => void): void {
    const { macros } = this;
    const conditionals: Conditional[] = [];
    const isLive = (): boolean => (conditionals.at(-1) ?? "taken") === "taken";
    const holds = (name: string, rest: string): boolean =>
      name.endsWith("def")
        ? macros.isDefined(rest.split(/\s/)[0]) !== name.endsWith("ndef")
        : macros.holds(rest);
    const splitter = new Splitter(this.fixed, take);
    this.preprocessing = true;

    const obey = (directive: string): void => {
      // An empty comment is the traditional way to paste.
      const plain = directive.replace(/(?<=\w)\/\*\*\/(?=\w)/g, "##").replace(/\/\*.*?(?:\*\/|$)/g, " ");
      const [head, name] = /^\s*#\s*(\w*)/.exec(plain) as RegExpExecArray;
      const rest = plain.slice(head.length).trim();
      if (/^(?:if|el|endif)/.test(name)) {
        if (name.startsWith("if")) {
          conditionals.push(!isLive() ? "done" : holds(name, rest) ? "taken" : "waiting");
        } else {
          const state = conditionals.pop();
          if (state && name !== "endif")
            conditionals.push(
              state !== "waiting" ? "done" : name === "else" || holds(name, rest) ? "taken" : state,
            );
        }
        this.partial ||= !isLive();
        return splitter.passConditional(conditionals.length > 0, isLive());
      }
      if (!isLive() || !/^(?:define|undef|include)$/.test(name)) return;
      splitter.finishUnlessContinued();
      // Code that moved across a change of meaning would change too.
      if (name !== "include" && macros.isDefined(rest.split(/\W/)[0]))
        splitter.passConditional(conditionals.length > 0, true);
      if (name === "define") macros.define(rest);
      else if (name === "undef") macros.undefine(rest);
      else splitter.readInclude(directive, rest);
    };
    splitter.readAll(contents, obey);
  }

  private include(line: Line, file: string, open: readonly string[]): void {
    const { includePaths, readFile } = this.options;
    const folders = [dirname(open[open.length - 1]), dirname(open[0]), ...includePaths];
    let problem = "was not found";
    for (const path of new Set(isAbsolute(file) ? [file] : folders.map((folder) => join(folder, file)))) {
      const contents = readFile(path);
      if (contents === undefined) continue;
      this.includedCharacters += contents.length + CHARACTERS_PER_FILE;
      // Under a guard, a header may well reach itself once.
      const allowed = HAS_DIRECTIVE.test(contents) ? 1 : 0;
      if (open.filter((each) => each === path).length > allowed) problem = "includes itself";
      else if (open.length > MOST_INCLUDE_DEPTH) problem = `is more than ${MOST_INCLUDE_DEPTH} levels deep`;
      else if (this.includedCharacters > MOST_INCLUDED_CHARACTERS)
        problem = "is past the limit on included text";
      else
        return this.read(contents, [...open, path], {
          file,
          span: { ...spanOf(whole(line)), indirect: true },
        });
      break;
    }
    this.partial = true;
    this.lines.push({ ...line, problem: `the include file \`${file}\` ${problem}` });
  }
}

/** The statements of a file and of those that it includes, with macros expanded. */
export function readSource(text: string, options: ReadOptions, includedBy?: Line["includedBy"]): Source {
  const reader = new SourceReader(options);
  reader.read(text, [options.path], includedBy);
  return reader;
}
