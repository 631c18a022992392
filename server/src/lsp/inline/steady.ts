import { setTimeout as sleep } from "node:timers/promises";
import type { CancellationToken, TextDocuments } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Analyses, Analysis } from "../analyses";

/** Half-typed code loses nests for a moment. The loss is believed once the text has rested this long. */
const REST_MS = 2000;

/**
 * An editor keeps its hints and lenses, and moves them with the text, for as long as its request is open. So a request
 * is answered only with a finished analysis of the present text, and never with a passing gap.
 */
export class SteadyAnalyses {
  private readonly shown = new WeakMap<TextDocument, number>();

  constructor(
    private readonly analyses: Analyses,
    private readonly documents: TextDocuments<TextDocument>,
  ) {}

  async of(uri: string, token: CancellationToken): Promise<Analysis | undefined> {
    let restedAt: number | undefined;
    while (!token.isCancellationRequested) {
      const document = this.documents.get(uri);
      if (!document) break;
      const { version } = document;
      const analysis = await this.analyses.latest(uri);
      if (document.version !== version) continue;
      const nests = analysis?.report.nests.filter(({ status }) => status === "analyzed").length ?? 0;
      if (nests >= (this.shown.get(document) ?? 0) || restedAt === version) {
        this.shown.set(document, nests);
        return analysis;
      }
      await this.rest(document, token);
      restedAt = version;
    }
    return undefined;
  }

  private async rest(document: TextDocument, token: CancellationToken): Promise<void> {
    const { version } = document;
    const step = REST_MS / 20;
    for (let waited = 0; waited < REST_MS; waited += step) {
      if (document.version !== version || token.isCancellationRequested) return;
      await sleep(step);
    }
  }
}
