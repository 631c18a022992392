import type { Loop } from "./program";

/** How an OpenMP directive shares a loop out. Numbers that are not written as plain integers are absent. */
export interface Worksharing {
  readonly threads?: number;
  readonly schedule: string;
  readonly chunk?: number;
  /** A chunk is given, but not as a plain integer. */
  readonly hasUnknownChunk: boolean;
  /** How many nested loops are shared out as one. */
  readonly collapse: number;
  /** In lower case. Each thread has its own copy of these. */
  readonly privateNames: ReadonlySet<string>;
}

const integer = (text: string | undefined): number | undefined =>
  /^\s*[1-9]\d{0,8}\s*$/.test(text ?? "") ? Number(text) : undefined;

export function worksharingOf({ directives }: Loop): Worksharing | undefined {
  const text = directives.map((directive) => directive.text.toLowerCase()).join(" ");
  if (!/\bomp\s+(parallel\s*)?(for|do)\b/.test(text)) return undefined;
  const clause = (names: string): string[] =>
    [...text.matchAll(new RegExp(`\\b(?:${names})\\s*\\(([^)]*)\\)`, "g"))].map((match) => match[1]);
  const [kind = "static", chunk] = clause("schedule").at(0)?.replace(/.*:/, "").split(",") ?? [];
  const lists = [
    ...clause("private|firstprivate|lastprivate"),
    ...clause("reduction").map((each) => each.replace(/^[^:]*:/, "")),
  ];
  return {
    threads: integer(clause("num_threads").at(0)),
    schedule: kind.trim(),
    chunk: integer(chunk),
    hasUnknownChunk: chunk !== undefined && integer(chunk) === undefined,
    collapse: integer(clause("collapse").at(0)) ?? 1,
    privateNames: new Set(lists.flatMap((list) => list.replace(/\[[^\]]*\]/g, "").match(/[a-z_]\w*/g) ?? [])),
  };
}
