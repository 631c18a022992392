import type { Language } from "../program/program";
import { withAnnotations } from "./annotations";
import { readC } from "./c";
import { readFortran } from "./fortran";
import { parserFor } from "./parser";
import type { Reader } from "./reader";

export async function readerFor(language: Language): Promise<Reader> {
  const parser = await parserFor(language === "c" ? "c" : "fortran");
  const read = language === "c" ? readC : readFortran;
  return (text, options) => {
    const program = withAnnotations(read(parser, text, options));
    // The files that include a header see even its static names.
    return /\.h$/i.test(options.path) ? { ...program, incomplete: true } : program;
  };
}
