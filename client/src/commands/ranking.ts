import {
  commands,
  type Disposable,
  EventEmitter,
  Range,
  ThemeColor,
  ThemeIcon,
  TreeItem,
  TreeItemCollapsibleState,
  Uri,
  window,
  workspace,
} from "vscode";
import type { Location } from "vscode-languageclient/node";
import type { RankedNest, Ranking } from "../../../server/src/lsp/requests/protocol";
import { askWithProgress, Refusal, type Server } from "./requests";

const VIEW = "stridewise.nests";

const warningIcon = (): ThemeIcon =>
  new ThemeIcon("warning", new ThemeColor("problemsWarningIcon.foreground"));

class Entry extends TreeItem {
  constructor(
    label: string,
    { uri, range }: Pick<Location, "uri"> & Partial<Location>,
    readonly children: Entry[] = [],
  ) {
    super(label, children.length > 0 ? TreeItemCollapsibleState.Collapsed : TreeItemCollapsibleState.None);
    const { line = 0, character = 0 } = range?.start ?? {};
    const selection = new Range(line, character, line, character);
    this.command = {
      title: "Go to Source",
      command: "vscode.open",
      arguments: [Uri.parse(uri), { selection }],
    };
  }
}

function nestEntry({ function: name, location, share, facts, isAssumed, warnings }: RankedNest): Entry {
  const children = warnings.map(({ message, location }) =>
    Object.assign(new Entry(message.replaceAll("`", ""), location), { iconPath: warningIcon() }),
  );
  const place = `${workspace.asRelativePath(Uri.parse(location.uri))}:${location.range.start.line + 1}`;
  return Object.assign(new Entry(`${share} ${name}`, location, children), {
    description: isAssumed ? `${place}, with assumptions` : place,
    tooltip: [place, ...facts].join("\n"),
    iconPath: warnings.length > 0 ? warningIcon() : new ThemeIcon("check"),
  });
}

function failureEntry({ uri, reason }: Ranking["failures"][number]): Entry {
  return Object.assign(new Entry(workspace.asRelativePath(Uri.parse(uri)), { uri }), {
    description: `not analysed: ${reason}`,
    tooltip: reason,
    iconPath: new ThemeIcon("error"),
  });
}

/** The view of the workspace's nests, the costliest first. It appears with its first ranking. */
export class NestView implements Disposable {
  private entries: Entry[] = [];
  private isBusy = false;
  private readonly changes = new EventEmitter<void>();
  private readonly view = window.createTreeView<Entry>(VIEW, {
    treeDataProvider: {
      onDidChangeTreeData: this.changes.event,
      getChildren: (entry) => entry?.children ?? this.entries,
      getTreeItem: (entry) => entry,
    },
  });

  async analyzeWorkspace(server: Server): Promise<void> {
    const folders = workspace.workspaceFolders?.map(({ uri }) => uri.toString()) ?? [];
    if (folders.length === 0) throw new Refusal("open a folder first");
    const client = await server();
    if (this.isBusy) throw new Refusal("it is doing so already");
    this.isBusy = true;
    const asking = askWithProgress(client, "Analysing the workspace", "analyzeWorkspace", { folders });
    const ranking = await asking.finally(() => (this.isBusy = false));
    if (!ranking) return;
    this.entries = [...ranking.nests.map(nestEntry), ...ranking.failures.map(failureEntry)];
    this.view.message = ranking.summary;
    this.changes.fire();
    await commands.executeCommand("setContext", "stridewise.hasRanking", true);
    await commands.executeCommand(`${VIEW}.focus`);
  }

  dispose(): void {
    this.view.dispose();
    this.changes.dispose();
  }
}
