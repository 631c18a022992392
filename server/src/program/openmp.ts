import type { Variable } from "./expression";
import type { Directive, Loop } from "./program";

/** How an OpenMP directive shares a loop out. Numbers that are not written as plain integers are absent. */
export interface Worksharing {
  readonly threads?: number;
  readonly schedule: string;
  readonly chunk?: number;
  /** A chunk is given, but not as a plain integer. */
  readonly hasUnknownChunk: boolean;
  /** How many nested loops are shared out as one. */
  readonly collapse: number;
  /** A caller starts the threads, and each of them runs the whole routine. */
  readonly isOrphaned: boolean;
  /** Whether each thread has its own copy of the data that the loop reaches by this variable. */
  readonly isPrivate: (variable: Variable) => boolean;
}

const integer = (text: string | undefined): number | undefined =>
  /^\s*[1-9]\d{0,8}\s*$/.test(text ?? "") ? Number(text) : undefined;

const clausesIn = (text: string, names: string): string[] =>
  [...text.matchAll(new RegExp(`\\b(?:${names})\\s*\\(((?:[^()]|\\([^()]*\\))*)\\)`, "g"))].map(
    (match) => match[1],
  );

/** Without sections, and without what stands before a colon, as a reduction's operator does. */
const namesIn = (lists: readonly string[]): string[] =>
  lists.flatMap(
    (list) =>
      list
        .replace(/\[[^\]]*\]|\([^)]*\)/g, "")
        .replace(/^[^:]*:/, "")
        .match(/[a-z_]\w*/gi) ?? [],
  );

/** Whether a directive opens a parallel region that is not combined with the sharing out of work. */
export const opensRegion = ({ text }: Directive): boolean =>
  /^omp\s+parallel(?!\s*(?:for|do|loop|sections|workshare|master|masked))/.test(text);

/** What a `threadprivate` directive lists. A common block keeps its slashes. */
export function threadPrivateNames({ text }: Directive): string[] {
  const list = /^omp\s+threadprivate\s*\(([^)]*)/.exec(text)?.[1];
  return list?.replace(/\s/g, "").split(",") ?? [];
}

function privacyOf(text: string, startsAt: number): Worksharing["isPrivate"] {
  const [own, copied, shared] = ["private|lastprivate|reduction", "firstprivate", "shared"].map(
    (clauses) => new Set(namesIn(clausesIn(text, clauses))),
  );
  const byDefault = clausesIn(text, "default").at(0)?.trim().endsWith("private");
  return (variable) => {
    const name = variable.name.toLowerCase().replace(/%.*/, "");
    if (variable.threadPrivate || own.has(name)) return true;
    // A copy of a mere pointer leads to the same data.
    if (variable.kind === "scalar" && !variable.isArray) return false;
    if (variable.storage === "local" && (variable.declaration?.start ?? -1) >= startsAt) return true;
    return copied.has(name) || (Boolean(byDefault) && !shared.has(name));
  };
}

export function worksharingOf({ directives, parallelRegion, span }: Loop): Worksharing | undefined {
  const own = directives.map((directive) => directive.text.toLowerCase()).join(" ");
  const [isShared, isCombined] = /\bomp\s+(parallel\s*)?(?:for|do)\b/.exec(own) ?? [];
  if (!isShared) return undefined;
  const region = isCombined ? undefined : parallelRegion;
  const isOrphaned = !isCombined && !region;
  const text = `${own} ${region?.text.toLowerCase() ?? ""}`;
  const clause = (name: string): string | undefined => clausesIn(text, name).at(0);
  const [kind = "static", chunk] = clause("schedule")?.replace(/.*:/, "").split(",") ?? [];
  return {
    threads: integer(clause("num_threads")),
    schedule: kind.trim(),
    chunk: integer(chunk),
    hasUnknownChunk: chunk !== undefined && integer(chunk) === undefined,
    collapse: integer(clause("collapse")) ?? 1,
    isOrphaned,
    isPrivate: privacyOf(text, isOrphaned ? 0 : (region?.span ?? span).start),
  };
}
