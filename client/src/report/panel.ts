import {
  Disposable,
  languages,
  Range,
  type TextEditor,
  ViewColumn,
  type WebviewPanel,
  window,
  workspace,
} from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import type { Place } from "../../../server/src/report/data";
import { pageHtml } from "../../../server/src/report/html";
import type { FromPanel, NestKey, OutdatedMethod } from "../../../server/src/report/protocol";
import { DOCUMENTS } from "../selector";
import { type Cursor, Follower } from "./follower";

/** A pause that gathers a burst of keys or of cursor moves into one question. */
const DEBOUNCE_MS = 150;
const OUTDATED_METHOD: OutdatedMethod = "stridewise/report/outdated";

/** The one report panel, wired to the editor's events. */
export class ReportPanel {
  private readonly panel: WebviewPanel;
  private readonly follower: Follower;
  private timer?: NodeJS.Timeout;
  private isOpen = true;

  constructor(client: LanguageClient, onClose: () => void) {
    const panel = (this.panel = window.createWebviewPanel(
      "stridewise.report",
      "Stridewise report",
      { viewColumn: ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, localResourceRoots: [] },
    ));
    const follower = (this.follower = new Follower(client, (message) => {
      if (this.isOpen) void panel.webview.postMessage(message);
    }));
    const listeners = Disposable.from(
      panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message)),
      panel.onDidChangeViewState(() => this.refreshSoon()),
      window.onDidChangeActiveTextEditor((editor) => this.follow(editor)),
      window.onDidChangeTextEditorSelection(({ textEditor }) => this.follow(textEditor)),
      workspace.onDidChangeTextDocument((event) => {
        if (event.document !== follower.document || event.contentChanges.length === 0) return;
        follower.noteEdit(event);
        this.refreshSoon();
      }),
      client.onNotification(OUTDATED_METHOD, (key: NestKey) => {
        follower.noteOutdated(key);
        this.refreshSoon();
      }),
      workspace.onDidCloseTextDocument((document) => document === follower.document && this.refreshSoon()),
      // New figures come with diagnostics, also those of an exact simulation.
      languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some((uri) => uri.toString() === follower.document?.uri.toString())) this.refreshSoon();
      }),
    );
    panel.onDidDispose(() => {
      this.isOpen = false;
      clearTimeout(this.timer);
      listeners.dispose();
      follower.withdraw();
      onClose();
    });
    panel.webview.html = pageHtml();
  }

  async show(cursor: Cursor | undefined, compares: boolean): Promise<void> {
    if (!this.panel.visible) this.panel.reveal(undefined, true);
    if (cursor) this.follower.moveTo(cursor);
    await this.follower.refresh();
    if (compares) await this.follower.compare(true);
  }

  dispose(): void {
    this.panel.dispose();
  }

  private follow(editor: TextEditor | undefined): void {
    if (!editor || editor !== window.activeTextEditor || languages.match(DOCUMENTS, editor.document) === 0)
      return;
    this.follower.moveTo({ document: editor.document, position: editor.selection.active });
    this.refreshSoon();
  }

  /** A hidden panel costs nothing, and catches up when it is shown. */
  private refreshSoon(): void {
    clearTimeout(this.timer);
    if (this.panel.visible) this.timer = setTimeout(() => void this.follower.refresh(), DEBOUNCE_MS);
  }

  private receive(message: FromPanel): void {
    if (message.action === "reveal") void this.reveal(message.place);
    else if (message.action === "compare") void this.follower.compare();
    else if (message.action === "cancel") this.follower.cancelComparison();
    else this.follower.repeat();
  }

  private async reveal({ line, column }: Place): Promise<void> {
    const { document } = this.follower;
    if (!document) return;
    const beside = this.panel.viewColumn === ViewColumn.One ? ViewColumn.Beside : ViewColumn.One;
    const viewColumn =
      window.visibleTextEditors.find((editor) => editor.document === document)?.viewColumn ?? beside;
    await window.showTextDocument(document, {
      viewColumn,
      selection: new Range(line - 1, column - 1, line - 1, column - 1),
    });
  }
}
