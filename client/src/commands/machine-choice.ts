import { isAbsolute, relative, sep } from "node:path";
import {
  ConfigurationTarget,
  type QuickPickItem,
  QuickPickItemKind,
  type Uri,
  window,
  workspace,
  type WorkspaceConfiguration,
} from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import type { MachineSummary } from "../../../server/src/lsp/requests/protocol";
import { ask, plain } from "./requests";

const MOST_FILES = 50;

interface Choice extends QuickPickItem {
  /** The value of the setting; none for the choice that browses. */
  readonly value?: string;
}

const heading = (label: string): Choice => ({ label, kind: QuickPickItemKind.Separator });

const machineChoice = (value: string, { caches, description }: MachineSummary): Choice => ({
  label: value,
  description: caches,
  detail: description,
  value,
});

/** Relative within the folder, so that the setting can be committed. */
function settingFor(file: Uri, folder: Uri | undefined): string {
  const path = folder ? relative(folder.fsPath, file.fsPath) : file.fsPath;
  const isInside = !isAbsolute(path) && path.split(sep)[0] !== "..";
  return isInside ? `./${path.replaceAll(sep, "/")}` : file.fsPath;
}

async function choices(client: LanguageClient, folder: Uri | undefined): Promise<Choice[]> {
  const [machines, files] = await Promise.all([
    ask(client, "machines", {}),
    workspace.findFiles("**/*.machine.json", undefined, MOST_FILES),
  ]);
  if (!machines) return [];
  const paths = files.map((file) => settingFor(file, folder)).sort();
  return [
    machineChoice("host", machines.host),
    { label: "The project's machine", detail: "That of stridewise.json, or else host", value: "" },
    heading("machine files"),
    ...paths.map((value) => ({ label: plain(value), value })),
    { label: "Browse for a machine file…" },
    heading("presets"),
    ...machines.presets.map((preset) => machineChoice(preset.name, preset)),
  ];
}

async function browse(folder: Uri | undefined): Promise<string | undefined> {
  const options = { title: "Machine File", defaultUri: folder, filters: { "Machine files": ["json"] } };
  const [file] = (await window.showOpenDialog(options)) ?? [];
  return file && settingFor(file, folder);
}

/** An empty value is written only where it has to hide one from a wider scope. */
async function store(uri: Uri | undefined, name: string, value: string): Promise<void> {
  const settings = (): WorkspaceConfiguration => workspace.getConfiguration("stridewise", uri);
  if (settings().get(name) === value) return;
  let scope = workspace.workspaceFolders ? ConfigurationTarget.Workspace : ConfigurationTarget.Global;
  if (uri && workspace.getWorkspaceFolder(uri)) scope = ConfigurationTarget.WorkspaceFolder;
  await settings().update(name, value || undefined, scope);
  if (settings().get(name) !== value) await settings().update(name, value, scope);
}

/** Sets the machine for the folder of `uri`. */
export async function selectMachine(client: LanguageClient, uri: Uri | undefined): Promise<void> {
  const folder = uri && workspace.getWorkspaceFolder(uri)?.uri;
  const settings = workspace.getConfiguration("stridewise", uri);
  const cache = settings.get<string>("cache");
  const marked = (choice: Choice): Choice =>
    !cache && choice.value === settings.get("machine")
      ? { ...choice, label: `${choice.label} $(check)` }
      : choice;
  const choice = await window.showQuickPick<Choice>(
    choices(client, folder).then((all) => all.map(marked)),
    {
      title: cache ? `A choice clears stridewise.cache, now ${cache}` : undefined,
      placeHolder: "The machine whose caches are simulated",
      matchOnDetail: true,
    },
  );
  const value = choice && (choice.value ?? (await browse(folder)));
  if (value === undefined) return;
  await store(uri, "machine", value);
  await store(uri, "cache", "");
}
