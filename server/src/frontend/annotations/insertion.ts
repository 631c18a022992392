import type { Program, Routine } from "../../program/program";
import type { Edit, Span } from "../../program/span";
import { lineStart } from "./comments";
import { itemsOf } from "./items";
import { Names } from "./names";

const OPENERS = { c: "//", "fortran-free": "!", "fortran-fixed": "C" };

/**
 * Writes settings such as `n=1000` into a comment: above a nest, or at the top of the file if a name is another
 * routine's. Those that no annotation can give are left out.
 */
export function annotationFor(
  { text, language, routines }: Program,
  routine: Routine,
  nest: Span,
  settings: readonly string[],
): { entries: string; edit: Edit } | undefined {
  const knownIn = (scope: readonly Routine[]): string[] => {
    const names = new Names(scope, language);
    return settings.filter((setting) => {
      const [item, ...others] = itemsOf(setting, 0);
      if (others.length > 0 || !("name" in item)) return false;
      return names.spellingsOf(item.kind === "size" ? "size" : "indices", item.name).length > 0;
    });
  };
  const local = knownIn([routine]);
  const known = local.length < settings.length ? knownIn(routines.filter((each) => !each.included)) : local;
  if (known.length === 0) return undefined;
  const isLocal = known.length === local.length;
  const start = isLocal ? lineStart(text, nest.start) : Number(text.startsWith("\uFEFF"));
  const indent =
    isLocal && language !== "fortran-fixed" ? /^[ \t]*/.exec(text.slice(start, nest.start))![0] : "";
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  const entries = known.join(" ");
  const comment = `${indent}${OPENERS[language]} stridewise: ${entries}${newline.repeat(isLocal ? 1 : 2)}`;
  return { entries, edit: { start, end: start, text: comment } };
}
