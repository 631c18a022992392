import { basename } from "node:path";
import { languages, type TextDocument, Uri, window, workspace } from "vscode";
import type { LanguageClient, Position } from "vscode-languageclient/node";
import type { Place } from "../../../server/src/lsp/requests/protocol";
import { DOCUMENTS } from "../selector";
import { Refusal, type Server } from "./requests";

/** What a command may be given: a place by an action or a lens, or a file by a menu. */
export type Argument = { readonly uri?: string | Uri; readonly position?: Position } | Uri | undefined;

export interface Target {
  readonly client: LanguageClient;
  readonly document: TextDocument;
  readonly place: Place;
}

export const isSource = (document: TextDocument): boolean => languages.match(DOCUMENTS, document) > 0;

export async function documentOf(argument: Argument): Promise<TextDocument | undefined> {
  const uri = argument instanceof Uri ? argument : argument?.uri;
  if (uri === undefined) return window.activeTextEditor?.document;
  return workspace.openTextDocument(typeof uri === "string" ? Uri.parse(uri) : uri);
}

/** What the argument leaves open is taken from the cursor. */
export async function targetOf(argument: Argument, server: Server): Promise<Target> {
  const document = await documentOf(argument);
  if (!document) throw new Refusal("open a C or Fortran file first");
  if (!isSource(document)) throw new Refusal(`${basename(document.fileName)} is not open as C or Fortran`);
  const editor = [window.activeTextEditor, ...window.visibleTextEditors].find(
    (each) => each?.document === document,
  );
  const given = argument instanceof Uri ? undefined : argument?.position;
  const { line, character } = given ?? editor?.selection.active ?? { line: 0, character: 0 };
  const client = await server();
  const uri = client.code2ProtocolConverter.asUri(document.uri);
  return { client, document, place: { uri, position: { line, character } } };
}
