import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node";
import { CACHE, CLI, folderOf } from "../cli/fixtures";

/** A client of a real server process. With `configuration`, it answers the server's requests for settings. */
export async function startSession({
  files = {},
  options = {},
  configuration,
  versioned = true,
  commands,
  capabilities,
} = {}) {
  const folder = folderOf(files);
  const uriOf = (name) => pathToFileURL(join(folder, name)).href;
  const server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const exited = once(server, "exit");
  const connection = createMessageConnection(server.stdout, server.stdin);
  onTestFinished(() => {
    connection.dispose();
    server.kill();
  });

  const published = [];
  const messages = [];
  const progress = [];
  const refreshes = [];
  const versions = new Map();
  connection.onNotification("textDocument/publishDiagnostics", (params) => void published.push(params));
  connection.onNotification("window/showMessage", ({ message }) => void messages.push(message));
  connection.onRequest("workspace/configuration", () => [configuration()]);
  connection.onUnhandledProgress(({ value }) => void progress.push(value));
  for (const kind of ["inlayHint", "codeLens"])
    connection.onRequest(`workspace/${kind}/refresh`, () => void refreshes.push(kind));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: uriOf("."),
    initializationOptions: { cache: CACHE, ...options },
    capabilities: {
      experimental: { stridewiseCommands: commands },
      workspace: {
        configuration: !!configuration,
        workspaceEdit: { documentChanges: versioned },
        inlayHint: { refreshSupport: true },
        codeLens: { refreshSupport: true },
      },
      ...capabilities,
    },
  });
  await connection.sendNotification("initialized", {});

  const document = (name) => ({ uri: uriOf(name), version: versions.get(name) });
  const session = {
    folder,
    uriOf,
    published,
    messages,
    refreshes,
    progress,
    request: (...request) => connection.sendRequest(...request),
    connection,
    notify: (method, params) => connection.sendNotification(method, params),
    open(name, text, languageId = "plaintext") {
      versions.set(name, 1);
      return session.notify("textDocument/didOpen", {
        textDocument: { ...document(name), languageId, text },
      });
    },
    edit(name, text) {
      versions.set(name, versions.get(name) + 1);
      return session.notify("textDocument/didChange", {
        textDocument: document(name),
        contentChanges: [{ text }],
      });
    },
    /** Those of the latest text. The server answers a request for fixes only once it has published them. */
    async diagnostics(name) {
      await session.fixes(name, 0);
      return published.findLast(({ uri }) => uri === uriOf(name))?.diagnostics;
    },
    fixes(name, line) {
      const position = { line, character: 0 };
      return connection.sendRequest("textDocument/codeAction", {
        textDocument: document(name),
        range: { start: position, end: position },
        context: { diagnostics: [] },
      });
    },
    async hover(name, line, character) {
      const params = { textDocument: document(name), position: { line, character } };
      return (await connection.sendRequest("textDocument/hover", params))?.contents.value;
    },
    async stop() {
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      return (await exited)[0];
    },
  };
  return session;
}
