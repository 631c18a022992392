const LANGUAGES = [
  "c",
  "FortranFreeForm",
  "FortranFixedForm",
  "fortran-modern",
  "fortran",
  "fortran_fixed-form",
];

const FORTRAN_SUFFIXES = ["f90", "f95", "f03", "f08", "f18", "f", "for", "f77", "ftn", "fpp"].flatMap(
  (suffix) => [suffix, suffix.toUpperCase()],
);

/** VS Code has no Fortran of its own, so without another extension only the suffix tells. */
export const DOCUMENTS = [
  ...["file", "untitled"].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language }))),
  { scheme: "file", pattern: `**/*.{${FORTRAN_SUFFIXES.join(",")}}` },
];
