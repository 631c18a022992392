import { randomUUID } from "node:crypto";
import { type CancellationToken, ProgressLocation, window } from "vscode";
import type { LanguageClient } from "vscode-languageclient/node";
import type { AnswerTo, ParamsOf, RequestName, ValueOf } from "../../../server/src/lsp/requests/protocol";

/** Starts the server, unless it runs already. */
export type Server = () => Promise<LanguageClient>;

/** Why a command does nothing. It completes "Stridewise cannot ...: ". */
export class Refusal extends Error {}

/** VS Code turns [text](target) in a notification into a link, and messages quote the user's text. */
export const inert = (text: string): string => text.replaceAll("](", "] (");

/** The same for $(icon) in a label. */
export const plain = (text: string): string => text.replaceAll("$(", "\\$(");

export function tell(message: string): void {
  void window.showInformationMessage(inert(message));
}

/** Nothing if it was cancelled. */
export async function ask<Name extends RequestName>(
  client: LanguageClient,
  name: Name,
  params: ParamsOf<Name>,
  token?: CancellationToken,
): Promise<ValueOf<Name> | undefined> {
  const method = `stridewise/${name}`;
  const answer = await (token
    ? client.sendRequest<AnswerTo<Name>>(method, params, token)
    : client.sendRequest<AnswerTo<Name>>(method, params));
  if (answer.status === "failed") throw new Refusal(answer.reason);
  return answer.status === "done" ? answer.value : undefined;
}

/** The same, under a notification with a progress bar and a button to cancel. */
export async function askWithProgress<Name extends RequestName>(
  client: LanguageClient,
  title: string,
  name: Name,
  params: ParamsOf<Name>,
): Promise<ValueOf<Name> | undefined> {
  const { WorkDoneProgress } = await import("vscode-languageclient/node");
  const options = { location: ProgressLocation.Notification, title, cancellable: true };
  return window.withProgress(options, async (progress, token) => {
    const workDoneToken = randomUUID();
    let shown = 0;
    const listener = client.onProgress(WorkDoneProgress.type, workDoneToken, (step) => {
      if (step.kind !== "report") return;
      const { percentage = shown, message } = step;
      progress.report({ increment: percentage - shown, message: inert(`${message} (${percentage}%)`) });
      shown = percentage;
    });
    try {
      return await ask(client, name, { ...params, workDoneToken }, token);
    } finally {
      listener.dispose();
    }
  });
}
