import { dirname, isAbsolute, join } from "node:path";
import type { ReadOptions } from "../../reader";
import { type Line, splitLines } from "./lines";
import { placeOf, spanOf, whole } from "./piece";

const MOST_INCLUDED_LINES = 1_000_000;
const INCLUDE = /^(?:# *)?include *['"<](.*)['">]$/i;

export interface Source {
  /** An include line that remains here could not be followed, and its `problem` says why. */
  readonly lines: readonly Line[];
  /** The names of preprocessor macros, in lower case. They are not expanded. */
  readonly macros: ReadonlySet<string>;
}

export const isInclude = (line: Line): boolean => INCLUDE.test(line.text);

/** The statements of a file and of those that it includes. */
export function readSource(text: string, options: ReadOptions): Source {
  const lines: Line[] = [];
  const macros = new Set(options.defines.map((define) => define.split("=")[0].toLowerCase()));
  let includedLines = 0;
  let conditionals = 0;

  function include(line: Line, file: string, open: readonly string[]): void {
    const folders = [dirname(open[open.length - 1]), ...options.includePaths];
    let problem = `the include file \`${file}\` was not found`;
    for (const path of isAbsolute(file) ? [file] : folders.map((folder) => join(folder, file))) {
      const contents = options.readFile(path);
      if (contents === undefined) continue;
      if (open.includes(path)) problem = `the include file \`${file}\` includes itself`;
      else if (includedLines > MOST_INCLUDED_LINES) problem = "the include files exceed a million statements";
      else return read(contents, [...open, path], { file, span: { ...spanOf(whole(line)), indirect: true } });
      break;
    }
    lines.push({ ...line, problem });
  }

  function read(contents: string, open: readonly string[], includedBy?: Line["includedBy"]): void {
    for (const own of splitLines(contents, options.language === "fortran-fixed")) {
      const line = includedBy ? { ...own, includedBy, directives: [] } : own;
      if (includedBy) includedLines++;
      const file = INCLUDE.exec(line.written)?.[1];
      if (file !== undefined) {
        include(line, file, open);
      } else if (line.text.startsWith("#")) {
        const [, command, name] = /^# *(\w*) *(\w*)/.exec(line.text) as RegExpExecArray;
        if (command === "define") macros.add(name);
        if (command.startsWith("if")) conditionals++;
        if (command === "endif" && conditionals > 0) conditionals--;
      } else if (conditionals > 0) {
        lines.push({ ...line, problem: `${placeOf(line)} is under a preprocessor conditional` });
      } else {
        lines.push(line);
      }
    }
  }

  read(text, [options.path]);
  return { lines, macros };
}
