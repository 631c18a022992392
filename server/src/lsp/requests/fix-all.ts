import { diffLines } from "diff";
import type { TextEdit } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { applyFixes } from "../../analysis";
import type { AnalysisPool } from "../../analysis/pool";
import { Cancelled, InputError } from "../../runtime/errors";
import type { Snapshot } from "../analyses";
import { rangeOf } from "../documents";
import type { AllFixes } from "./protocol";
import { anyOf } from "./work";

/** Only the lines that differ, so that the cursor, folds and breakpoints elsewhere stay where they are. */
function editsTo(document: TextDocument, text: string): TextEdit[] {
  const edits: { start: number; end: number; newText: string }[] = [];
  let offset = 0;
  for (const { added, removed, value } of diffLines(document.getText(), text)) {
    const start = offset;
    if (!added) offset += value.length;
    if (!added && !removed) continue;
    if (edits.at(-1)?.end !== start) edits.push({ start, end: start, newText: "" });
    const edit = edits[edits.length - 1];
    edit.end = offset;
    if (added) edit.newText += value;
  }
  return edits.map((edit) => ({ range: rangeOf(document, edit), newText: edit.newText }));
}

/** What `stridewise fix` would do to the text. It uses the typing threads for their memory, and yields to an edit. */
export async function fixAll(snapshot: Snapshot, pool: AnalysisPool, signal: AbortSignal): Promise<AllFixes> {
  const { analysis, demand, outdated } = snapshot;
  const stop = anyOf(signal, outdated);
  const { text, applied, report } = await applyFixes(demand.source.text, {}, async (text) => {
    if (text === demand.source.text) return analysis.report;
    const outcome = await pool.run({ ...demand, source: { ...demand.source, text }, remember: true }, stop);
    if (outcome.status === "done") return outcome.report;
    throw outcome.status === "failed" ? new InputError(outcome.reason) : new Cancelled();
  });
  if (stop.aborted) throw new Cancelled();
  return {
    version: analysis.document.version,
    edits: editsTo(analysis.document, text),
    titles: applied.map(({ fix }) => fix.title),
    warningsLeft: report.diagnostics.filter(({ severity }) => severity === "warning").length,
  };
}
