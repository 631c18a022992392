import { dirname, resolve, sep } from "node:path";
import {
  type Connection,
  type InitializeParams,
  MessageType,
  ShowMessageNotification,
} from "vscode-languageserver/node";
import { type AnalysisOptions, isObject, Projects, readSettings, type Settings as Given } from "../analysis";
import { InputError } from "../runtime/errors";
import { pathOf } from "./documents";

const SECTION = "stridewise";

type Values = Readonly<Record<string, unknown>>;

/** Clients send the settings either bare or under the section's name. */
function sectionOf(value: unknown): Values {
  if (!isObject(value)) return {};
  return isObject(value[SECTION]) ? value[SECTION] : value;
}

/** A bad setting is reported and left out; the others still apply. */
function optionsFrom(values: Values, folder: string, complain: (message: string) => void): Given {
  function read<T>(name: string, parse: (value: unknown) => T): T | undefined {
    const value = values[name] ?? "";
    // Lua cannot tell an empty map from an empty list.
    if (value === "" || (Array.isArray(value) && value.length === 0)) return undefined;
    try {
      return parse(value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      complain(`The setting ${SECTION}.${name} is ignored: ${error.message}.`);
      return undefined;
    }
  }
  return readSettings(read, folder);
}

/** The settings of each document: its project's, under initialization options, under pushed settings, under pulled ones. */
export class Settings {
  private initial: Values = {};
  private pushed: Values = {};
  private folders: string[] = [];
  private canPull = false;
  private readonly pulled = new Map<string, Promise<unknown>>();
  private readonly options = new Map<string, Promise<Given>>();
  private readonly complaints = new Set<string>();
  private projects?: Projects;

  constructor(private readonly connection: Connection) {}

  initialize({ capabilities, initializationOptions, workspaceFolders, rootUri }: InitializeParams): void {
    this.canPull = capabilities.workspace?.configuration === true;
    this.initial = sectionOf(initializationOptions);
    const uris = workspaceFolders?.map((folder) => folder.uri) ?? (rootUri ? [rootUri] : []);
    this.folders = uris.map((uri) => resolve(pathOf(uri))).sort((a, b) => b.length - a.length);
  }

  change(settings: unknown): void {
    // A client that can be asked is asked, as what it pushes is not specific to a folder.
    if (!this.canPull) this.pushed = sectionOf(settings);
    this.pulled.clear();
    this.options.clear();
    this.complaints.clear();
  }

  /** `stridewise.json`, `compile_commands.json` and machine files will be read again. */
  forgetProjects(): void {
    this.projects = undefined;
    this.options.clear();
  }

  forget(uri: string): void {
    this.pulled.delete(uri);
    this.options.delete(uri);
  }

  /** Nothing for a file that its project excludes. */
  async optionsFor(uri: string): Promise<AnalysisOptions | undefined> {
    const loading = this.options.get(uri) ?? this.load(uri);
    this.options.set(uri, loading);
    const [given, path] = [await loading, pathOf(uri)];
    if (this.isExcluded(path)) return undefined;
    return this.knownProjects().optionsFor(path, given, this.folderOf(path));
  }

  isExcluded(path: string): boolean {
    return this.knownProjects().isExcluded(path);
  }

  private knownProjects(): Projects {
    return (this.projects ??= new Projects((mistake) => this.complain(mistake)));
  }

  private folderOf(path: string): string | undefined {
    return this.folders.find((root) => path.startsWith(root + sep));
  }

  /** A switch of the editor's own, which is on unless it is set to `false`. */
  async isOn(uri: string, name: "inlayHints" | "codeLens"): Promise<boolean> {
    return (await this.valuesFor(uri))[name] !== false;
  }

  private async valuesFor(scopeUri: string): Promise<Values> {
    if (this.canPull && !this.pulled.has(scopeUri)) {
      const asking = this.connection.workspace.getConfiguration({ scopeUri, section: SECTION });
      this.pulled.set(
        scopeUri,
        asking.catch(() => undefined),
      );
    }
    const pulled = await this.pulled.get(scopeUri);
    return { ...this.initial, ...this.pushed, ...sectionOf(pulled) };
  }

  private async load(scopeUri: string): Promise<Given> {
    const values = await this.valuesFor(scopeUri);
    const path = pathOf(scopeUri);
    const folder = this.folderOf(path) ?? this.folders[0] ?? dirname(path);
    return optionsFrom(values, folder, (message) => this.complain(message));
  }

  private complain(message: string): void {
    if (this.complaints.has(message)) return;
    this.complaints.add(message);
    // VS Code turns [text](target) in a notification into a link, and the message quotes the user's text.
    const inert = message.replaceAll("](", "] (");
    void this.connection.sendNotification(ShowMessageNotification.type, {
      type: MessageType.Error,
      message: inert,
    });
  }
}
