import { randomUUID } from "node:crypto";
import { basename } from "node:path";
import { commands, type Disposable, TabInputTextDiff, Uri, window, workspace } from "vscode";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { FixChoice, Place } from "../../../server/src/lsp/requests/protocol";
import { applyEdits } from "./fixes";
import { ask, plain, Refusal, type Server } from "./requests";
import { type Target, targetOf } from "./target";

const SCHEME = "stridewise-preview";

interface Preview {
  readonly place: Place;
  readonly fix: FixChoice;
  readonly before: string;
  readonly after: string;
}

async function choose(fixes: readonly FixChoice[]): Promise<FixChoice | undefined> {
  if (fixes.length === 0) throw new Refusal("there is no fix here");
  if (fixes.length === 1) return fixes[0];
  const items = fixes.map((fix) => ({ label: plain(fix.title), description: `line ${fix.line}`, fix }));
  return (await window.showQuickPick(items, { placeHolder: "The fix to preview" }))?.fix;
}

/** Shows fixes as diffs. Both sides are copies, whose URIs have the preview's key as their query. */
export class Previews {
  private readonly previews = new Map<string, Preview>();

  constructor(private readonly server: Server) {}

  register(): Disposable[] {
    return [
      workspace.registerTextDocumentContentProvider(SCHEME, {
        provideTextDocumentContent: ({ query, authority }) =>
          this.previews.get(query)?.[authority === "before" ? "before" : "after"] ?? "",
      }),
      workspace.onDidCloseTextDocument(({ uri }) => {
        // A document is also closed, and opened again, when its language is changed.
        const isOpen = (): boolean => workspace.textDocuments.some((each) => each.uri.query === uri.query);
        if (uri.scheme === SCHEME) setImmediate(() => isOpen() || this.previews.delete(uri.query));
      }),
    ];
  }

  async show({ client, document, place }: Target): Promise<void> {
    const before = document.getText();
    const fix = await choose((await ask(client, "fixes", place)) ?? []);
    if (!fix) return;
    if (document.getText() !== before) throw new Refusal("the file has changed meanwhile");
    const after = TextDocument.applyEdits(TextDocument.create(place.uri, "", 0, before), fix.edits);
    const key = randomUUID();
    this.previews.set(key, { place, fix, before, after });
    const name = basename(document.fileName);
    const sides = ["before", "after"].map((authority) =>
      Uri.from({ scheme: SCHEME, authority, path: `/${name}`, query: key }),
    );
    await commands.executeCommand("vscode.diff", ...sides, `${name}: ${fix.title}`, { preview: false });
  }

  /** Applies the fix of the diff that `side` belongs to, or of the active one. */
  async apply(side = window.activeTextEditor?.document.uri): Promise<void> {
    const preview = side?.scheme === SCHEME ? this.previews.get(side.query) : undefined;
    if (!side || !preview) throw new Refusal("preview a fix first");
    const { place, fix, before } = preview;
    const target = await targetOf(place, this.server);
    const isCurrent = (): boolean => target.document.getText() === before;
    if (!isCurrent()) throw new Refusal("the file has changed since this preview was made");
    // The proof of a fix also rests on headers and settings.
    const offered = (await ask(target.client, "fixes", place)) ?? [];
    if (!offered.some((each) => JSON.stringify(each) === JSON.stringify(fix)))
      throw new Refusal("the settings or another file have changed since this preview was made");
    await applyEdits(target, fix.edits, isCurrent);
    const tabs = window.tabGroups.all.flatMap((group) => group.tabs);
    await window.tabGroups.close(
      tabs.filter(({ input }) => input instanceof TabInputTextDiff && input.modified.query === side.query),
    );
  }
}
