import type { Edit } from "../program/span";
import type { Diagnostic } from "./result";

const withReturns = (edit: Edit): Edit => ({ ...edit, text: edit.text.replaceAll("\n", "\r") });

/** A file whose lines end in carriage returns alone is read with line feeds, and gets its own ends back. */
export function withLineEndsOf(text: string, diagnostic: Diagnostic): Diagnostic {
  if (text.includes("\n") || !text.includes("\r")) return diagnostic;
  const { fixes, annotation } = diagnostic;
  return {
    ...diagnostic,
    fixes: fixes.map((fix) => ({ ...fix, edits: fix.edits.map(withReturns) })),
    annotation: annotation && { ...annotation, edit: withReturns(annotation.edit) },
  };
}
