import type { CancellationToken } from "vscode-languageserver/node";

/** One request in progress. */
export interface Work {
  readonly signal: AbortSignal;
  /** `share` runs from 0 to 1. */
  readonly onProgress: (share: number, subject: string) => void;
}

export function signalOf(token: CancellationToken): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}

/** Aborts with the first of `signals`. Node has `AbortSignal.any` only from 20.3. */
export function anyOf(...signals: AbortSignal[]): AbortSignal {
  const controller = new AbortController();
  for (const signal of signals) {
    if (signal.aborted) controller.abort();
    signal.addEventListener("abort", () => controller.abort(), { signal: controller.signal });
  }
  return controller.signal;
}
