import { dirname, resolve, sep } from "node:path";
import {
  type Connection,
  type InitializeParams,
  MessageType,
  ShowMessageNotification,
} from "vscode-languageserver/node";
import {
  type AnalysisOptions,
  checkedAssumption,
  checkedCondition,
  checkedDefine,
  machineNamed,
  parseCache,
} from "../analysis";
import { InputError } from "../runtime/errors";
import { pathOf } from "./documents";

const SECTION = "stridewise";

type Values = Readonly<Record<string, unknown>>;

const isObject = (value: unknown): value is Values =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Clients send the settings either bare or under the section's name. */
function sectionOf(value: unknown): Values {
  if (!isObject(value)) return {};
  return isObject(value[SECTION]) ? value[SECTION] : value;
}

function asString(value: unknown): string {
  if (typeof value === "string") return value;
  throw new InputError("it must be a string");
}

function asStrings(value: unknown): string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw new InputError("it must be a list of strings");
}

function asAssumptions(value: unknown): Record<string, number> {
  if (!isObject(value)) throw new InputError('it must map names to numbers, as in { "n": 4096 }');
  return Object.fromEntries(Object.entries(value).map(([name, number]) => checkedAssumption(name, number)));
}

/** A bad setting is reported and left out; the others still apply. */
function optionsFrom(values: Values, folder: string, complain: (message: string) => void): AnalysisOptions {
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
  const named = read("machine", (value) => machineNamed(asString(value)));
  return {
    machine: read("cache", (value) => parseCache(asString(value))) ?? named ?? machineNamed("host"),
    includePaths: read("includePaths", asStrings)?.map((path) =>
      resolve(folder, path.replace("${workspaceFolder}", ".")),
    ),
    defines: read("defines", (value) => asStrings(value).map(checkedDefine)),
    assume: read("assume", asAssumptions),
    vouch: read("vouch", (value) => asStrings(value).map(checkedCondition)),
  };
}

/** The settings of each document: initialization options, under pushed settings, under pulled ones. */
export class Settings {
  private initial: Values = {};
  private pushed: Values = {};
  private folders: string[] = [];
  private canPull = false;
  private readonly options = new Map<string, Promise<AnalysisOptions>>();
  private readonly complaints = new Set<string>();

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
    this.options.clear();
    this.complaints.clear();
  }

  forget(uri: string): void {
    this.options.delete(uri);
  }

  optionsFor(uri: string): Promise<AnalysisOptions> {
    const options = this.options.get(uri) ?? this.load(uri);
    this.options.set(uri, options);
    return options;
  }

  private async load(scopeUri: string): Promise<AnalysisOptions> {
    const pulled = this.canPull
      ? await this.connection.workspace
          .getConfiguration({ scopeUri, section: SECTION })
          .catch(() => undefined)
      : undefined;
    const path = pathOf(scopeUri);
    const folder =
      this.folders.find((root) => path.startsWith(root + sep)) ?? this.folders[0] ?? dirname(path);
    const values = { ...this.initial, ...this.pushed, ...sectionOf(pulled) };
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
