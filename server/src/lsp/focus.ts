import { Range } from "vscode-languageserver/node";
import type { TextDocument, TextDocumentContentChangeEvent } from "vscode-languageserver-textdocument";
import type { AnalysisHooks } from "../analysis";

function firstDifference(a: string, b: string): number {
  let offset = 0;
  while (offset < a.length && a[offset] === b[offset]) offset++;
  return offset;
}

/** Where the user is looking in each document: what the client says is on screen, or else at the last edit. */
export class Focus {
  private readonly visible = new Map<string, readonly Range[]>();
  private readonly edited = new Map<string, readonly Range[]>();

  /** Takes the parameters of `stridewise/visibleRanges`, and ignores malformed ones. */
  noteVisible(params: unknown): void {
    const { uri, ranges } = (params ?? {}) as Record<string, unknown>;
    if (typeof uri !== "string" || !Array.isArray(ranges) || !ranges.every(Range.is)) return;
    if (ranges.length > 0) this.visible.set(uri, ranges);
    else this.visible.delete(uri);
  }

  /** `document` is as it was before the changes. */
  noteEdit(document: TextDocument, changes: readonly TextDocumentContentChangeEvent[]): void {
    const starts = changes.map((change) =>
      "range" in change
        ? change.range.start
        : document.positionAt(firstDifference(document.getText(), change.text)),
    );
    this.edited.set(
      document.uri,
      starts.map((start) => Range.create(start, start)),
    );
  }

  forget(uri: string): void {
    this.visible.delete(uri);
    this.edited.delete(uri);
  }

  on(document: TextDocument): AnalysisHooks["focus"] {
    const ranges = this.visible.get(document.uri) ?? this.edited.get(document.uri);
    return ranges?.map(({ start, end }) => ({
      start: document.offsetAt(start),
      end: document.offsetAt(end),
    }));
  }
}
