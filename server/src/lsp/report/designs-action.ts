// "Compare cache designs" as a code action, and what it runs in a client without the panel.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  type CodeAction,
  type CodeActionParams,
  CodeActionTriggerKind,
  type Connection,
  ExecuteCommandRequest,
  LSPErrorCodes,
  MessageType,
  Position,
  ResponseError,
  ShowMessageNotification,
} from "vscode-languageserver/node";
import type { Analyses, Analysis } from "../analyses";
import type { Demands } from "../demands";
import { anyOf, signalOf } from "../requests/work";
import { designsMarkdown, designsSentence } from "./designs-markdown";
import { nestAt } from "./nests";

const TITLE = "Compare cache designs";
const CLIENT_COMMAND = "stridewise.compareDesigns";
/** VS Code registers each of a server's commands, so this one cannot share the client's name. */
export const DESIGNS_COMMAND = "stridewise.server.compareDesigns";

/**
 * Offered only when the user asks for actions, or every loop would have a light bulb; and only to a client that
 * knows kinds of action, or it would pass for a fix.
 */
export function designsActions(
  analysis: Analysis | undefined,
  { textDocument: { uri }, range: { start: position }, context }: CodeActionParams,
  client: ClientCapabilities,
): CodeAction[] {
  if (context.only || context.triggerKind === CodeActionTriggerKind.Automatic) return [];
  if (!client.textDocument?.codeAction?.codeActionLiteralSupport) return [];
  if (!analysis || nestAt(analysis, position)?.status !== "analyzed") return [];
  const command = client.experimental?.stridewiseCommands?.includes?.(CLIENT_COMMAND)
    ? CLIENT_COMMAND
    : DESIGNS_COMMAND;
  return [{ title: TITLE, command: { title: TITLE, command, arguments: [{ uri, position }] } }];
}

/** The files stay until the server ends, as the client may read them again. */
function markdownFiles(): (markdown: string) => string {
  let folder: string | undefined;
  let files = 0;
  return (markdown) => {
    if (folder === undefined) {
      const made = (folder = mkdtempSync(join(tmpdir(), "stridewise-")));
      process.on("exit", () => rmSync(made, { recursive: true, force: true }));
    }
    const path = join(folder, `cache-designs-${++files}.md`);
    writeFileSync(path, markdown);
    return path;
  };
}

export function registerDesignsCommand(
  connection: Connection,
  analyses: Analyses,
  demands: Demands,
  client: () => ClientCapabilities,
): void {
  const save = markdownFiles();
  const refuse = (reason: string): never => {
    throw new ResponseError(
      LSPErrorCodes.RequestFailed,
      `Stridewise cannot compare cache designs: ${reason}`,
    );
  };

  connection.onRequest(
    ExecuteCommandRequest.type,
    async ({ command, arguments: args, workDoneToken }, token) => {
      const { uri, position } = args?.[0] ?? {};
      if (command !== DESIGNS_COMMAND || typeof uri !== "string" || !Position.is(position))
        return refuse(`the command is ${DESIGNS_COMMAND}, with the argument { uri, position }`);
      const { analysis, demand } =
        (await analyses.snapshot(uri)) ?? refuse("there is no analysis of this text");
      const nest = nestAt(analysis, position) ?? refuse("there is no loop nest here");
      if (nest.status === "skipped") return refuse(`this nest is not analysed, because ${nest.reason}`);

      const own = workDoneToken === undefined ? await connection.window.createWorkDoneProgress() : undefined;
      const progress = own ?? connection.window.attachWorkDoneProgress(workDoneToken);
      progress.begin("Comparing cache designs", 0, undefined, true);
      const answer = await demands.run(
        "compareDesigns",
        { ...demand, options: { ...demand.options, nestAt: nest.start } },
        anyOf(signalOf(token), signalOf(own?.token ?? token)),
        (share) => progress.report(Math.floor(100 * share)),
      );
      progress.done();
      if (answer.status === "cancelled") return null;
      if (answer.status === "failed") return refuse(answer.reason);

      const subject = `the nest in \`${nest.function}\` (${basename(demand.source.path)}, line ${nest.line})`;
      const path = save(designsMarkdown(subject, answer.value));
      const file = { uri: pathToFileURL(path).href, takeFocus: true };
      const isShown =
        client().window?.showDocument?.support && (await connection.window.showDocument(file)).success;
      const message = `${designsSentence(subject, answer.value)} All figures are in ${path}`;
      if (!isShown)
        await connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Info, message });
      return null;
    },
  );
}
