import {
  type CancellationToken,
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  type Diagnostic,
  type Position,
  type Range,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import type { Diagnostic as Finding, Fix } from "../analysis";
import type { AnalysisPool } from "../analysis/pool";
import { Cancelled } from "../runtime/errors";
import type { Analyses, Analysis } from "./analyses";
import { findingDiagnostic } from "./diagnostics";
import { rangeOf } from "./documents";
import { fixAll } from "./requests/fix-all";
import type { FixChoice } from "./requests/protocol";
import { signalOf } from "./requests/work";

const FIX_ALL = `${CodeActionKind.SourceFixAll}.stridewise`;
const PREVIEW_COMMAND = "stridewise.previewFix";

export const ACTION_KINDS = [CodeActionKind.QuickFix, FIX_ALL];

interface Offer extends FixChoice {
  readonly diagnostics: Diagnostic[];
  readonly isPreferred?: boolean;
  readonly isAnnotation?: boolean;
}

/** A fix that cures several findings is offered once. */
function offersFor({ document }: Analysis, findings: readonly Finding[]): Offer[] {
  const offers = new Map<string, Offer>();
  for (const finding of findings) {
    const diagnostic = findingDiagnostic(document, finding);
    const offer = (title: string, changes: Fix["edits"], traits: Partial<Offer>): void => {
      const key = JSON.stringify(changes);
      const earlier = offers.get(key);
      offers.set(key, {
        ...traits,
        title,
        line: earlier?.line ?? finding.line,
        edits: changes.map((edit) => ({ range: rangeOf(document, edit), newText: edit.text })),
        diagnostics: [...(earlier?.diagnostics ?? []), diagnostic],
        isPreferred: earlier?.isPreferred || traits.isPreferred,
      });
    };
    const bestSafe = finding.fixes.find((fix) => fix.safe);
    for (const fix of finding.fixes) {
      const title = fix.safe ? fix.title : `${fix.title} (safe only if ${fix.needs})`;
      offer(title, fix.edits, { isPreferred: fix === bestSafe });
    }
    if (finding.annotation)
      offer(finding.annotation.title, [finding.annotation.edit], { isAnnotation: true });
  }
  return [...offers.values()];
}

function findingsOnLines({ document, report }: Analysis, { start, end }: Range): Finding[] {
  return report.diagnostics.filter((finding) => {
    const range = rangeOf(document, finding);
    return range.start.line <= end.line && start.line <= range.end.line;
  });
}

/** The fixes of the line; without any, those of the nest; outside a nest, those of the file. */
export function fixChoices(analysis: Analysis, position: Position): FixChoice[] {
  const { nests, diagnostics } = analysis.report;
  const offset = analysis.document.offsetAt(position);
  const nest = nests.find(({ start, end }) => start <= offset && offset <= end);
  const onLine = findingsOnLines(analysis, { start: position, end: position });
  const around = diagnostics.filter(({ start }) => !nest || (nest.start <= start && start < nest.end));
  return offersFor(analysis, onLine.some(({ fixes }) => fixes.length > 0) ? onLine : around)
    .filter(({ isAnnotation }) => !isAnnotation)
    .map(({ title, line, edits }) => ({ title, line, edits }));
}

function editOf({ document }: Analysis, edits: TextEdit[], client: ClientCapabilities): WorkspaceEdit {
  const { uri, version } = document;
  return client.workspace?.workspaceEdit?.documentChanges
    ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
    : { changes: { [uri]: edits } };
}

/** The fixes of the findings on the lines of `range`, and a way to preview them. */
export function quickFixes(analysis: Analysis, range: Range, client: ClientCapabilities): CodeAction[] {
  const kind = CodeActionKind.QuickFix;
  const offers = offersFor(analysis, findingsOnLines(analysis, range));
  const actions = offers.map(({ title, diagnostics, isPreferred, edits }): CodeAction => {
    return { title, kind, diagnostics, isPreferred, edit: editOf(analysis, edits, client) };
  });
  const fixes = offers.filter(({ isAnnotation }) => !isAnnotation);
  if (fixes.length === 0 || !client.experimental?.stridewiseCommands?.includes?.(PREVIEW_COMMAND))
    return actions;
  const title = fixes.length === 1 ? "Preview the fix as a diff" : "Preview a fix as a diff…";
  const [diagnostic] = fixes[0].diagnostics;
  const place = { uri: analysis.document.uri, position: diagnostic.range.start };
  const command = { title, command: PREVIEW_COMMAND, arguments: [place] };
  return [...actions, { title, kind, diagnostics: [diagnostic], command }];
}

/** Fixing all takes several analyses, so it is offered only to a request that names its kind. */
export async function codeActions(
  { textDocument: { uri }, range, context: { only, triggerKind } }: CodeActionParams,
  token: CancellationToken,
  { analyses, pool, client }: { analyses: Analyses; pool: AnalysisPool; client: ClientCapabilities },
): Promise<CodeAction[]> {
  const isAsked = (kind: string): boolean => only?.some((each) => `${kind}.`.startsWith(`${each}.`)) ?? false;
  const wantsQuickFixes = !only || isAsked(CodeActionKind.QuickFix);
  // Many people run `source.fixAll` on saving for the sake of a linter, and do not expect their loops to change.
  const wantsAll =
    triggerKind === CodeActionTriggerKind.Automatic ? only?.includes(FIX_ALL) : isAsked(FIX_ALL);
  const snapshot = wantsQuickFixes || wantsAll ? await analyses.snapshot(uri) : undefined;
  if (!snapshot) return [];
  const actions = wantsQuickFixes ? quickFixes(snapshot.analysis, range, client) : [];
  if (!wantsAll) return actions;
  try {
    const { edits } = await fixAll(snapshot, pool, signalOf(token));
    const edit = editOf(snapshot.analysis, edits, client);
    return edits.length > 0
      ? [...actions, { title: "Apply all safe cache fixes", kind: FIX_ALL, edit }]
      : actions;
  } catch (error) {
    if (error instanceof Cancelled) return [];
    throw error;
  }
}
