// The messages between the server, the VS Code client and the panel. Types only.
import type { Position } from "vscode-languageserver";
import type { Charts, Designs, Outline, Place, Slot } from "./data";

export interface OutlineParams {
  readonly uri: string;
  /** The first that lies in a nest decides. If none does, it is the file's costliest nest. */
  readonly positions: readonly Position[];
}

/** One nest in one analysis. It is void once the text, a header or a setting changes. */
export interface NestKey {
  readonly uri: string;
  readonly analysis: number;
  readonly start: number;
}

export type OutlineAnswer =
  { readonly key: NestKey; readonly outline: Outline } | { readonly notice: string };

/** Each request's parameters and result. */
export interface Requests {
  "stridewise/report/outline": [OutlineParams, OutlineAnswer];
  "stridewise/report/charts": [NestKey, Slot<Charts>];
  "stridewise/report/designs": [NestKey & { readonly workDoneToken?: string }, Slot<Designs>];
}

/** Sent with a `NestKey`, once its analysis is void. */
export type OutdatedMethod = "stridewise/report/outdated";

/** A notice or an outline replaces all that the panel shows. */
export type ToPanel =
  | { readonly notice: string }
  | { readonly outline: Outline }
  | { readonly charts: Slot<Charts> }
  | { readonly designs: Slot<Designs>; readonly reveal?: boolean };

export type FromPanel =
  { readonly action: "ready" | "compare" | "cancel" } | { readonly action: "reveal"; readonly place: Place };
