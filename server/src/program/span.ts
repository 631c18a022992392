/** A stretch of the analysed file, in UTF-16 offsets; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /**
   * The text here is not the construct itself but something that produces it: a macro call of which
   * it is only a part, or an include line. Such a span can be shown, and never edited.
   */
  readonly indirect?: true;
  /** It lies in another file of the workspace, and its offsets mean nothing. */
  readonly file?: string;
}

/** Replaces `start` up to `end` of the analysed file. */
export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Applies edits that do not overlap. Insertions at one offset keep their order. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let result = "";
  let copied = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    if (edit.start < copied) throw new Error(`edits overlap at offset ${edit.start}`);
    result += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
  }
  return result + text.slice(copied);
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}
