import {
  CancellationTokenSource,
  type Position,
  type TextDocument,
  type TextDocumentChangeEvent,
  workspace,
} from "vscode";
import { type LanguageClient, WorkDoneProgress } from "vscode-languageclient/node";
import type { Charts, Designs, Outline, Slot } from "../../../server/src/report/data";
import type { NestKey, Requests, ToPanel } from "../../../server/src/report/protocol";

export interface Cursor {
  readonly document: TextDocument;
  readonly position: Position;
}

/** The nest on show. Its work is cancelled when it goes. */
interface Shown {
  readonly key: NestKey;
  readonly outline: Outline;
  readonly work: CancellationTokenSource;
  charts: Slot<Charts>;
  designs: Slot<Designs>;
  comparison?: CancellationTokenSource;
}

const ANALYSING = "Analysing…";
let comparisons = 0;

const failure = (error: unknown): string => `The language server did not answer: ${(error as Error).message}`;

/** Decides which nest the panel shows, and never lets it show figures of an earlier text. */
export class Follower {
  private cursor?: Cursor;
  /** An offset in the last nest shown, kept in step with edits. A cursor between nests leaves that nest on show. */
  private anchor?: number;
  private shown?: Shown;
  private notice = ANALYSING;
  private turn = 0;
  private asked: Promise<void> = Promise.resolve();

  constructor(
    private readonly client: LanguageClient,
    private readonly post: (message: ToPanel) => void,
  ) {}

  get document(): TextDocument | undefined {
    return this.cursor?.document;
  }

  moveTo(cursor: Cursor): void {
    if (cursor.document !== this.document) {
      this.anchor = undefined;
      this.withdraw();
    }
    this.cursor = cursor;
    this.turn++;
  }

  noteEdit({ contentChanges }: TextDocumentChangeEvent): void {
    for (const { rangeOffset, rangeLength, text } of contentChanges) {
      if (this.anchor === undefined || rangeOffset > this.anchor) continue;
      this.anchor = Math.max(this.anchor - rangeLength, rangeOffset) + text.length;
    }
    this.withdraw();
  }

  /** A header, a setting or a project file may have changed. */
  noteOutdated({ analysis }: NestKey): void {
    if (analysis === this.shown?.key.analysis) this.withdraw();
  }

  /** Takes the figures away, and stops the work on them. */
  withdraw(notice = ANALYSING): void {
    this.turn++;
    this.drop();
    this.post({ notice: (this.notice = notice) });
  }

  /** For a page that has just loaded. */
  repeat(): void {
    if (!this.shown) return this.post({ notice: this.notice });
    const { outline, charts, designs } = this.shown;
    for (const message of [{ outline }, { charts }, { designs }]) this.post(message);
  }

  /** Ends once the latest question has its answer. */
  async refresh(): Promise<void> {
    let asked = (this.asked = this.ask());
    for (await asked; asked !== this.asked;) await (asked = this.asked);
  }

  async compare(reveal = false): Promise<void> {
    const { shown } = this;
    if (!shown) return;
    const show = (designs: Slot<Designs>, reveal = false): void => {
      shown.designs = designs;
      if (shown === this.shown) this.post({ designs, reveal });
    };
    if (shown.designs.status !== "absent") return show(shown.designs, reveal);
    show({ status: "working" }, reveal);
    const comparison = (shown.comparison = new CancellationTokenSource());
    const workDoneToken = `stridewise-designs-${++comparisons}`;
    const progress = this.client.onProgress(WorkDoneProgress.type, workDoneToken, (step) => {
      if (step.kind === "report") show({ status: "working", share: (step.percentage ?? 0) / 100 });
    });
    const designs = await this.request(
      "stridewise/report/designs",
      { ...shown.key, workDoneToken },
      comparison,
    ).catch((error) => ({ status: "absent", reason: failure(error) }) as const);
    progress.dispose();
    if (comparison.token.isCancellationRequested)
      show({ status: "absent", reason: "The comparison was cancelled." });
    else show(designs, reveal);
  }

  cancelComparison(): void {
    this.shown?.comparison?.cancel();
  }

  drop(): void {
    this.cancelComparison();
    this.shown?.work.cancel();
    this.shown = undefined;
  }

  private async ask(): Promise<void> {
    if (!this.cursor) return;
    const turn = ++this.turn;
    const { document, position } = this.cursor;
    if (document.isClosed) return this.withdraw("The file was closed.");
    const convert = this.client.code2ProtocolConverter;
    const positions = [position, ...(this.anchor === undefined ? [] : [document.positionAt(this.anchor)])];
    const params = {
      uri: convert.asUri(document.uri),
      positions: positions.map((each) => convert.asPosition(each)),
    };
    const answer = await this.request("stridewise/report/outline", params).catch((error) => ({
      notice: failure(error),
    }));
    if (turn !== this.turn) return;
    if ("notice" in answer) return this.withdraw(answer.notice);
    const { key } = answer;
    if (key.analysis === this.shown?.key.analysis && key.start === this.shown.key.start) return;
    this.drop();
    this.anchor = key.start;
    const outline = { ...answer.outline, path: workspace.asRelativePath(document.uri) };
    const work = new CancellationTokenSource();
    this.shown = { key, outline, work, charts: { status: "working" }, designs: { status: "absent" } };
    this.post({ outline });
    void this.chart(this.shown);
  }

  private async chart(shown: Shown): Promise<void> {
    shown.charts = await this.request("stridewise/report/charts", shown.key, shown.work).catch(
      (error) => ({ status: "absent", reason: failure(error) }) as const,
    );
    if (shown === this.shown) this.post({ charts: shown.charts });
  }

  private request<Method extends keyof Requests>(
    method: Method,
    params: Requests[Method][0],
    { token } = new CancellationTokenSource(),
  ): Promise<Requests[Method][1]> {
    return this.client.sendRequest(method, params, token);
  }
}
