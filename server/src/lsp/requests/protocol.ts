// The requests behind the commands of the VS Code client, which imports these types.
import type { Location, Position, TextEdit } from "vscode-languageserver/node";
import type { Answer } from "../demands";

export interface Place {
  readonly uri: string;
  readonly position: Position;
}

export interface MachineSummary {
  readonly name: string;
  readonly description?: string;
  /** As in `L1: 32 KiB, 8-way, 64 B lines`. */
  readonly levels: readonly string[];
  /** As `--cache` takes them. */
  readonly caches: string;
}

export interface FixChoice {
  readonly title: string;
  /** The line of its first finding, from 1. */
  readonly line: number;
  readonly edits: TextEdit[];
}

export interface AllFixes {
  /** Of the text that the edits are for. */
  readonly version: number;
  readonly edits: TextEdit[];
  readonly titles: readonly string[];
  readonly warningsLeft: number;
}

export interface RankedNest {
  readonly function: string;
  readonly location: Location;
  /** Of the modelled cost of all nests, as in `12.5%`. */
  readonly share: string;
  /** Lines of plain text: the figures, their method, the assumptions and the machine. */
  readonly facts: readonly string[];
  readonly isAssumed: boolean;
  readonly warnings: readonly { readonly message: string; readonly location: Location }[];
}

export interface Ranking {
  /** The costliest first. */
  readonly nests: readonly RankedNest[];
  /** What was analysed, and what was not. */
  readonly summary: string;
  readonly failures: readonly { readonly uri: string; readonly reason: string }[];
}

interface Signatures {
  /** Nothing for a file that is excluded. */
  machine: [{ readonly uri: string }, MachineSummary | null];
  machines: [object, { readonly host: MachineSummary; readonly presets: readonly MachineSummary[] }];
  /** Those of the line; without any, those of the nest; outside a nest, those of the file. */
  fixes: [Place, readonly FixChoice[]];
  fixAll: [{ readonly uri: string }, AllFixes];
  /** The function of the nest; outside a nest, all functions. Gives those whose figures were estimates. */
  simulateExactly: [Place, readonly string[]];
  /** If it is cancelled, it ranks the files that are done. */
  analyzeWorkspace: [{ readonly folders: readonly string[] }, Ranking];
}

/** The method is `stridewise/` and this name. Each takes a `workDoneToken`, and can be cancelled. */
export type RequestName = keyof Signatures;
export type ParamsOf<Name extends RequestName> = Signatures[Name][0];
export type ValueOf<Name extends RequestName> = Signatures[Name][1];
export type AnswerTo<Name extends RequestName> = Answer<ValueOf<Name>>;
