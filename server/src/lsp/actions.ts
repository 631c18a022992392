import { type CodeAction, CodeActionKind, type Range, type WorkspaceEdit } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Fix } from "../analysis";
import type { Analysis } from "./analyses";
import { findingDiagnostic } from "./diagnostics";
import { rangeOf } from "./documents";

function editOf(document: TextDocument, changes: Fix["edits"], versioned: boolean): WorkspaceEdit {
  const { uri, version } = document;
  const edits = changes.map((edit) => ({ range: rangeOf(document, edit), newText: edit.text }));
  return versioned
    ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
    : { changes: { [uri]: edits } };
}

/** The fixes of the findings on the lines of `range`. One that cures several findings is offered once. */
export function quickFixes({ document, report }: Analysis, range: Range, versioned: boolean): CodeAction[] {
  const actions = new Map<string, CodeAction>();
  for (const finding of report.diagnostics) {
    const diagnostic = findingDiagnostic(document, finding);
    if (diagnostic.range.end.line < range.start.line || diagnostic.range.start.line > range.end.line)
      continue;
    const bestSafe = finding.fixes.find((fix) => fix.safe);
    for (const fix of finding.fixes) {
      const key = JSON.stringify(fix.edits);
      const earlier = actions.get(key);
      actions.set(key, {
        title: fix.safe ? fix.title : `${fix.title} (safe only if ${fix.needs})`,
        kind: CodeActionKind.QuickFix,
        diagnostics: [...(earlier?.diagnostics ?? []), diagnostic],
        isPreferred: earlier?.isPreferred || fix === bestSafe,
        edit: editOf(document, fix.edits, versioned),
      });
    }
    if (finding.annotation) {
      const { title, edit } = finding.annotation;
      const key = JSON.stringify(edit);
      actions.set(key, {
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [...(actions.get(key)?.diagnostics ?? []), diagnostic],
        edit: editOf(document, [edit], versioned),
      });
    }
  }
  return [...actions.values()];
}
