import { extname } from "node:path";
import type { Language } from "../program/program";

const SUFFIXES: Record<Language, readonly string[]> = {
  c: ["c", "h"],
  "fortran-free": ["f90", "f95", "f03", "f08", "f18"],
  "fortran-fixed": ["f", "for", "f77", "ftn", "fpp"],
};

/** The language that a file's suffix stands for, in either letter case. */
export function languageOf(path: string): Language | undefined {
  const suffix = extname(path).slice(1).toLowerCase();
  const languages = Object.keys(SUFFIXES) as Language[];
  return languages.find((language) => SUFFIXES[language].includes(suffix));
}
