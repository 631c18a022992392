import type { Scalar } from "../../program/expression";
import type { Program, Routine } from "../../program/program";
import { type Edit, contains } from "../../program/span";
import { continued, indentAt, lineEnd, lineStart, newlineOf } from "./lines";

/** Writes a keyword or a new name in the letter case of a sample of the user's code. */
export const inCaseOf = (sample: string, word: string): string =>
  /[a-z]/.test(sample) ? word : word.toUpperCase();

/** Whether the file may give the name of an intrinsic function another meaning. */
export function isRedefined({ text, routines, globals }: Program, intrinsic: string): boolean {
  const code = text.replace(/!.*|^[cC*]\s.*/gm, "").replace(/&\s*\n\s*&?|\n {5}\S/g, " ");
  const types =
    "integer|real|double|complex|logical|character|type|class|dimension|common|external|interface|use";
  const uses = new RegExp(`\\b${intrinsic}\\b(?!\\s*\\()`, "i");
  const declares = new RegExp(`^\\s*(${types}).*\\b${intrinsic}\\b`, "im");
  const withoutArguments = code.replace(/\((?:[^()\n]|\([^()\n]*\))*\)/g, "()");
  const named = [...routines, ...globals].some(({ name }) => name.toLowerCase() === intrinsic);
  return named || uses.test(code) || declares.test(withoutArguments);
}

/** New integer variables of the same type as `like`, and the edits that declare them. */
export function newIndices(
  program: Program,
  routine: Routine,
  like: Scalar,
  count: number,
): { names: string[]; edits: Edit[] } | undefined {
  const { text } = program;
  const declaration = integerDeclarationOf(program, routine, like);
  const own = text.slice(routine.span.start, routine.span.end);
  if (!declaration && /implicit\s*none/i.test(text)) return undefined;

  // A module or an included file may bring in a short name that this file never spells.
  const imports = /^\s*(use\b(?!.*\bonly\b)|#?\s*include\b)/im.test(own);
  const visible = imports || !declaration ? text : `${own} ${text.match(/^\s*#\s*define.*/gm)?.join(" ")}`;
  const taken = new Set([...(visible.match(/\w+/g) ?? [])].map((word) => word.toLowerCase()));
  const stem = like.name.toLowerCase();
  const numbered = Array.from(
    { length: count + taken.size },
    (_, at) => `${stem}${imports ? "_dim" : ""}${at + 2}`,
  );
  // Without a declaration the first letter sets the type.
  const short = declaration && !imports ? ["j", "k", "i", "jj", "kk", "ii"] : [];
  const sample = declaration?.type ?? /\bdo\b/i.exec(own)?.[0] ?? "";
  const names = [...short, ...numbered]
    .filter((name) => !taken.has(name))
    .slice(0, count)
    .map((name) => inCaseOf(sample, name));
  if (!declaration) return { names, edits: [] };
  const { start, type, separator } = declaration;
  const indent = indentAt(text, start);
  const line =
    indent + continued(program, indent, `${type}${separator}${names.join(", ")}`) + newlineOf(text);
  return { names, edits: [{ start, end: start, text: line }] };
}

/** The line on which the statement that declares the scalar begins, if that is in the routine. */
function integerDeclarationOf(
  { text, language }: Program,
  routine: Routine,
  { declaration }: Scalar,
): { start: number; type: string; separator: string } | undefined {
  if (!declaration || declaration.indirect || !contains(routine.span, declaration)) return undefined;
  const lineAt = (start: number): string => text.slice(start, lineEnd(text, start));
  const continues = (start: number): boolean =>
    language === "fortran-fixed"
      ? /^ {5}[^\s0]/.test(lineAt(start))
      : /&\s*(!.*)?$/.test(lineAt(lineStart(text, start - 1)));
  let start = lineStart(text, declaration.start);
  while (start > routine.span.start && continues(start)) start = lineStart(text, start - 1);
  const type = /^\s*(integer(?:\s*\*\s*\d+|\s*\((?:[^()]|\([^()]*\))*\))?)[\s,:]/i.exec(lineAt(start))?.[1];
  return type ? { start, type, separator: lineAt(start).includes("::") ? " :: " : " " } : undefined;
}

/** The edits that declare integers, each with the type and the first letter of an existing one. */
export function declareLike(
  program: Program,
  routine: Routine,
  wanted: readonly { like: Scalar; name: string }[],
): Edit[] | undefined {
  const { text } = program;
  const lines = new Map<number, string>();
  for (const { like, name } of wanted) {
    const declaration = integerDeclarationOf(program, routine, like);
    if (!declaration && !isImplicitInteger(text, name)) return undefined;
    if (!declaration) continue;
    const { start, type, separator } = declaration;
    lines.set(start, lines.has(start) ? `${lines.get(start)}, ${name}` : type + separator + name);
  }
  return [...lines].map(([start, code]) => {
    const indent = indentAt(text, start);
    return { start, end: start, text: indent + continued(program, indent, code) + newlineOf(text) };
  });
}

function isImplicitInteger(text: string, name: string): boolean {
  const letter = name[0].toLowerCase();
  const rules = text.toLowerCase().match(/^\s*implicit\s*(?!integer[^,]*$).*/gm) ?? [];
  const ranges = rules.flatMap((rule) => [...rule.matchAll(/[(,]\s*([a-z])(?:\s*-\s*([a-z]))?\s*(?=[,)])/g)]);
  const retyped = ranges.some(([, from, to = from]) => from <= letter && letter <= to);
  return /[i-n]/.test(letter) && !retyped && !/implicit\s*none/i.test(text);
}
