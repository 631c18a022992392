import type { Aggregate, Reference } from "../../program/expression";
import type { Program, Statement, Words } from "../../program/program";
import { contains, type Span } from "../../program/span";
import { expressionsOf, referencesOf, statementsIn, subexpressions } from "../../program/walk";
import type { Condition } from "../transform";
import { refuse } from "./obstacle";

/** Standard routines, which know none of the program's names. */
const STANDARD = new Set(
  (
    "atoi atol atoll atof strtol strtoul strtod rand srand random drand48 srand48 time clock clock_gettime " +
    "gettimeofday memcpy memmove memset memcmp realloc strlen strcmp strcpy sprintf snprintf sscanf fopen fclose " +
    "getenv omp_get_wtime omp_get_thread_num omp_get_num_threads omp_get_max_threads cpu_time system_clock " +
    "date_and_time random_number random_seed getarg get_command_argument"
  ).split(" "),
);

export const referencesIn = (body: readonly Statement[]): Reference[] =>
  statementsIn(body).flatMap(referencesOf);

export function wordsOf(program: Program): Words {
  if (program.incomplete || !program.words) refuse("some code or included file could not be read");
  return program.words();
}

/** Whether a place lies in a routine where the variable's name means a parameter instead. */
export function isShadowed(
  { routines, language }: Program,
  name: string,
  declared: Span,
  place: Span,
): boolean {
  const spelt = (text: string): string => (language === "c" ? text : text.toLowerCase());
  return routines.some(
    ({ span, parameters }) =>
      contains(span, place) &&
      !contains(span, declared) &&
      parameters.some((each) => spelt(each.name) === name),
  );
}

function isWholeProgram({ routines }: Program): boolean {
  const defined = new Set(routines.map(({ name }) => name));
  const statements = routines.flatMap(({ body }) => statementsIn(body));
  return (
    routines.some(({ entry }) => entry) &&
    !statements.some((each) => each.kind === "unsupported" && each.unknownEffects) &&
    subexpressions(statements.flatMap(expressionsOf)).every(
      (each) => each.kind !== "call" || defined.has(each.callee) || STANDARD.has(each.callee),
    )
  );
}

/**
 * What must hold of other files for the layout of these variables to be this file's own affair.
 * `retyped` are those whose type changes, which a Fortran module may export.
 */
export function conditionsOn(
  program: Program,
  variables: readonly Aggregate[],
  retyped: readonly Aggregate[],
): Condition[] {
  const exportsTypes =
    program.language !== "c" && wordsOf(program).read.some(({ text }) => text === "module");
  const shared = new Set([
    ...variables
      .filter(({ storage }) => storage === "global")
      .map((each) => `\`${(each.within?.block ?? each).name}\``),
    ...(exportsTypes ? retyped.map(({ name }) => `the type of \`${name}\``) : []),
  ]);
  if (shared.size === 0 || isWholeProgram(program)) return [];
  return [{ kind: "private-layout", text: `no other file uses ${[...shared].join(" or ")}` }];
}
