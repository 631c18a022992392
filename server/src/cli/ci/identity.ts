// What makes a finding the same one after its file was edited: no line, column or figure is part of it.
import { createHash } from "node:crypto";
import { type Diagnostic, type FileReport, type Language, languageOf } from "../../analysis";

export interface Identity {
  readonly rule: string;
  readonly function: string;
  /** The source text that the finding is shown on, without its layout. */
  readonly code: string;
  /** A hash of the nest round it. It only tells repeats apart, so the nest may change. */
  readonly nest: string;
}

/** Comments and the marks that continue a line. */
const LAYOUT: Readonly<Record<Language, RegExp>> = {
  c: /\/\*[^]*?\*\/|\/\/.*|\\$/gm,
  "fortran-free": /!.*|&/g,
  "fortran-fixed": /[\r\n](?:[c*].*| {5}\S|\t[1-9])|!.*|&/gi,
};

export const hashOf = (text: string, digits: number): string =>
  createHash("sha256").update(text).digest("hex").slice(0, digits);

export const keyOf = (identity: Identity): string =>
  JSON.stringify([identity.rule, identity.function, identity.code]);

/** One for each of the report's diagnostics, in their order. */
export function identitiesOf({ path, nests, diagnostics }: FileReport, text: string): Identity[] {
  const language = languageOf(path) ?? "c";
  const folded = (code: string): string => (language === "c" ? code : code.toLowerCase()).replace(/\s/g, "");
  const bare = (code: string): string => folded(code.replace(LAYOUT[language], ""));
  return diagnostics.map(({ rule, function: routine, start, end }: Diagnostic) => {
    const nest = nests.find((each) => each.start <= start && start < each.end);
    return {
      rule,
      function: folded(routine),
      // An annotation is itself a comment.
      code: (rule === "bad-annotation" ? folded : bare)(text.slice(start, end)),
      nest: nest ? hashOf(bare(text.slice(nest.start, nest.end)), 8) : "",
    };
  });
}
