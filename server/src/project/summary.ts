import type { Language } from "../program/program";

/**
 * What a glance at a file tells, without parsing it. It only chooses the files that are worth reading, so it
 * may err. Fortran names are in lower case.
 */
export interface Summary {
  /** The routines that it offers to other files. */
  readonly defines: ReadonlySet<string>;
  /** Names before a parenthesis or after `call`. */
  readonly calls: ReadonlySet<string>;
  /** Names before an `=`. */
  readonly sets: ReadonlySet<string>;
  readonly isProgram: boolean;
  /** It may know a size of its own, as a file that only passes its arguments on does not. */
  readonly hasSizes: boolean;
}

const namesIn = (code: string, pattern: RegExp): Set<string> =>
  new Set(Array.from(code.matchAll(pattern), (match) => match[1] ?? match[2]));

const ASSIGNED = /\b([a-z_]\w*) *=(?!=)/gi;

function summaryOfC(text: string): Summary {
  const code = text.replace(/\/\*[^]*?(?:\*\/|$)|\/\/.*|"(?:\\.|[^"\\\n])*"?/g, " ");
  const defines = namesIn(code, /\b(\w+)\s*\([^(){};]*(?:\([^(){};]*\)[^(){};]*)*\)\s*\{/g);
  return {
    defines,
    calls: namesIn(code, /\b([a-z_]\w*) *\(/gi),
    sets: namesIn(code, ASSIGNED),
    isProgram: defines.has("main"),
    hasSizes: true,
  };
}

function summaryOfFortran(text: string, language: Language): Summary {
  const code = text.replace(language === "fortran-fixed" ? /^[c*].*|!.*/gim : /!.*/g, "").toLowerCase();
  const isProgram = /^[ \t]*program\b/m.test(code);
  const bodies = code.replace(/^[ \t]*interface\b[^]*?(?:\bend *interface|(?![^]))/gm, "");
  return {
    defines: namesIn(bodies, /\b(?:subroutine|function)[ \t]+(\w+)/g),
    calls: namesIn(code, /\bcall[ \t]+(\w+)|\b([a-z]\w*) *\(/g),
    sets: namesIn(code, ASSIGNED),
    isProgram,
    hasSizes: isProgram || /\b(?:allocate|common|include|use|module)\b|[=(,] *\d\d+ *(?:[,)*]|$)/m.test(code),
  };
}

export const summaryOf = (text: string, language: Language): Summary =>
  language === "c" ? summaryOfC(text) : summaryOfFortran(text, language);

/** The Fortran modules that a text defines. */
export const modulesIn = (text: string): Set<string> =>
  namesIn(text.toLowerCase(), /^[ \t]*module[ \t]+(\w+)(?=[ \t]*(?:$|[!;])| {8})/gm);
