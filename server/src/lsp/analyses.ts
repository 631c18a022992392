import { setTimeout as sleep } from "node:timers/promises";
import type { Connection, Diagnostic, Position, TextDocuments } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { FileReport, Machine, Source } from "../analysis";
import type { AnalysisPool } from "../analysis/pool";
import type { Demand } from "./demands";
import { diagnosticsOf, failureDiagnostic } from "./diagnostics";
import { holdsSettings, pathOf, sourceOf } from "./documents";
import type { Focus } from "./focus";
import type { Settings } from "./settings";

/** A pause that gathers a burst of keys into one analysis. */
const DEBOUNCE_MS = 80;

/**
 * Editors move squiggles along with the text, so replacing them promptly looks better than clearing
 * them at every key. Those that have not been replaced after this long are withdrawn.
 */
const WITHDRAW_MS = 500;

/** A report on the very text that `document` now holds. */
export interface Analysis {
  readonly document: TextDocument;
  readonly report: FileReport;
  readonly machine: Machine;
}

/** A finished analysis, as the start of more work on the same text. */
export interface Snapshot {
  readonly analysis: Analysis;
  readonly demand: Demand;
  /** Aborts when the file is closed or analysed again. */
  readonly outdated: AbortSignal;
  /** Shows a better report in place of the present one, until then. */
  readonly revise: (better: (report: FileReport) => FileReport) => void;
}

interface Entry {
  /** Of the latest run. */
  controller?: AbortController;
  finished?: Promise<void>;
  analysis?: Analysis;
  snapshot?: () => Snapshot;
  includes?: ReadonlySet<string>;
  searched?: boolean;
  showing?: boolean;
  withdrawal?: NodeJS.Timeout;
}

/** Keeps the analysis of each open document in step with its text, and publishes the diagnostics. */
export class Analyses {
  private readonly entries = new Map<string, Entry>();
  private readonly listeners: (() => void)[] = [];
  private revision = 0;

  constructor(
    private readonly connection: Connection,
    private readonly documents: TextDocuments<TextDocument>,
    private readonly settings: Settings,
    private readonly pool: AnalysisPool,
    private readonly focus: Focus,
  ) {}

  /** Nothing between an edit and its first result, which may still lack routines and fixes. */
  current(uri: string): Analysis | undefined {
    return this.entries.get(uri)?.analysis;
  }

  /** Waits for the analysis of the present text, and for whatever analysis overtakes it. */
  async latest(uri: string): Promise<Analysis | undefined> {
    const finished = this.entries.get(uri)?.finished;
    await finished;
    return finished === this.entries.get(uri)?.finished ? this.current(uri) : this.latest(uri);
  }

  /** Called when an analysis ends or is revised. */
  onResult(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** Nothing if an edit overtakes it. A header or a setting that changes meanwhile only makes it wait longer. */
  async snapshot(uri: string): Promise<Snapshot | undefined> {
    const version = this.documents.get(uri)?.version;
    const finished = this.entries.get(uri)?.finished;
    await finished;
    if (this.documents.get(uri)?.version !== version) return undefined;
    const entry = this.entries.get(uri);
    return entry?.finished === finished ? entry?.snapshot?.() : this.snapshot(uri);
  }

  /** What any analysis needs to know of the other files. */
  surroundings(): Pick<Demand, "openFiles" | "revision"> {
    return { openFiles: this.openFiles(), revision: this.revision };
  }

  /** For slow work on the nest at `position`. Nothing if the file is not open, is excluded, or is not C or Fortran. */
  async demandFor(uri: string, position?: Position): Promise<Demand | undefined> {
    const options = await this.settings.optionsFor(uri);
    const document = this.documents.get(uri);
    const source = document && sourceOf(document);
    if (!options || !source) return undefined;
    const nestAt = position && document.offsetAt(position);
    return { source, options: { ...options, nestAt }, ...this.surroundings() };
  }

  refresh(document: TextDocument): void {
    const source = sourceOf(document);
    if (!source) return;
    const earlier = this.entries.get(document.uri);
    const entry = earlier ?? {};
    if (!earlier) {
      // Not every client reports changes on disk.
      this.revision++;
      this.settings.forgetProjects();
    }
    this.entries.set(document.uri, entry);
    entry.controller?.abort();
    entry.controller = new AbortController();
    const { signal } = entry.controller;
    entry.analysis = entry.snapshot = undefined;
    if (entry.showing) entry.withdrawal ??= setTimeout(() => this.publish(document, entry, []), WITHDRAW_MS);
    entry.finished = this.run(document, source, entry, earlier ? DEBOUNCE_MS : 0, signal);
    void entry.finished.then(() => signal.aborted || this.announce());
  }

  refreshIncluders(uri: string): void {
    const path = pathOf(uri);
    for (const document of this.documents.all()) {
      if (document.uri !== uri && this.entries.get(document.uri)?.includes?.has(path)) this.refresh(document);
    }
  }

  /** Analyses again what may depend on files that were made, changed or removed on disk. */
  noteSaved(uris: readonly string[]): void {
    const paths = uris.map(pathOf);
    const hasSettings = paths.some(holdsSettings);
    if (hasSettings) this.settings.forgetProjects();
    this.revision++;
    for (const document of this.documents.all()) {
      const { includes, searched } = this.entries.get(document.uri) ?? {};
      const others = paths.filter((path) => path !== pathOf(document.uri));
      // Until a first analysis ends, it is not known what that has read.
      const matters = (path: string): boolean => searched || (includes?.has(path) ?? true);
      if (hasSettings || others.some(matters)) this.refresh(document);
    }
  }

  forget(uri: string): void {
    const entry = this.entries.get(uri);
    if (!entry) return;
    entry.controller?.abort();
    clearTimeout(entry.withdrawal);
    this.entries.delete(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  private async run(
    document: TextDocument,
    source: Source,
    entry: Entry,
    delay: number,
    signal: AbortSignal,
  ): Promise<void> {
    await sleep(delay);
    if (signal.aborted) return;
    const options = await this.settings.optionsFor(document.uri);
    if (signal.aborted) return;
    if (!options) return this.publish(document, entry, []);
    const show = (report: FileReport): void => {
      entry.analysis = { document, report, machine: options.machine };
      this.publish(document, entry, diagnosticsOf(document, report));
    };
    const job = {
      source,
      options,
      openFiles: this.openFiles(),
      focus: this.focus.on(document),
      showsNothing: !entry.showing,
      remember: true,
      revision: this.revision,
    };
    const outcome = await this.pool.run(job, signal, { onPartial: show });
    if (signal.aborted || outcome.status === "cancelled") return;
    if (outcome.status === "failed") {
      this.connection.console.error(`${source.path}: ${outcome.reason}`);
      entry.analysis = undefined;
      this.publish(document, entry, [failureDiagnostic(outcome.reason)]);
      return;
    }
    entry.includes = outcome.includes;
    entry.searched = outcome.searched;
    show(outcome.report);
    entry.snapshot = () => ({
      analysis: entry.analysis!,
      demand: { source, options, ...this.surroundings() },
      outdated: signal,
      revise: (better) => {
        if (signal.aborted) return;
        show(better(entry.analysis!.report));
        this.announce();
      },
    });
  }

  private announce(): void {
    for (const listener of this.listeners) listener();
  }

  private openFiles(): Map<string, string> {
    return new Map(this.documents.all().map((document) => [pathOf(document.uri), document.getText()]));
  }

  private publish({ uri, version }: TextDocument, entry: Entry, diagnostics: Diagnostic[]): void {
    clearTimeout(entry.withdrawal);
    entry.withdrawal = undefined;
    entry.showing = diagnostics.length > 0;
    void this.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
