import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { CLI, THREE_LEVELS } from "./measure.mjs";

/** As in server/src/lsp/analyses.ts. */
const DEBOUNCE_MS = 80;
const START = { line: 0, character: 0 };

/** A client of a real server process, at three levels. */
export async function startEditor(settings = {}) {
  const server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const files = new Map();
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, version, diagnostics }) => {
    const file = files.get(uri);
    if (file.version === version) file.published.push({ at: performance.now(), diagnostics });
  });
  connection.listen();
  const initializationOptions = { cache: THREE_LEVELS, ...settings };
  await connection.sendRequest("initialize", {
    processId: process.pid,
    capabilities: {},
    initializationOptions,
  });
  await connection.sendNotification("initialized", {});

  return {
    /**
     * Opens or replaces a file, and waits for its analysis. Gives the milliseconds after the debounce until the
     * `first` diagnostics that are as many as the final ones, and until those, whose fixes are scored.
     * The `earliest` are any at all.
     */
    async write(path, text) {
      const uri = pathToFileURL(path).href;
      const hadWarnings = files.get(uri)?.published.at(-1)?.diagnostics.length > 0;
      const file = { version: (files.get(uri)?.version ?? 0) + 1, published: [] };
      files.set(uri, file);
      const textDocument = { uri, version: file.version };
      const start = performance.now() + (file.version > 1 ? DEBOUNCE_MS : 0);
      await (file.version > 1
        ? connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] })
        : connection.sendNotification("textDocument/didOpen", {
            textDocument: { ...textDocument, languageId: "c", text },
          }));
      // The server answers a request for fixes once it has published the final diagnostics.
      const range = { start: START, end: START };
      await connection.sendRequest("textDocument/codeAction", {
        textDocument,
        range,
        context: { diagnostics: [] },
      });
      const final = file.published.at(-1);
      const failure = final.diagnostics.find(({ message }) => message.startsWith("This file was not"));
      if (failure) throw new Error(`${path}: ${failure.message}`);
      // After warnings, an empty list may be their withdrawal, so it counts only as the last word.
      const isFresh = ({ diagnostics: { length } }) =>
        (length > 0 || !hadWarnings) && length === final.diagnostics.length;
      const earliest = (file.published.find(({ diagnostics }) => diagnostics.length > 0) ?? final).at - start;
      return { earliest, first: (file.published.find(isFresh) ?? final).at - start, final: final.at - start };
    },
    hover: (path, position) =>
      connection.sendRequest("textDocument/hover", {
        textDocument: { uri: pathToFileURL(path).href },
        position,
      }),
    /** Resident memory, all threads together. */
    megabytes: () =>
      Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1]) / 1024,
    async stop() {
      await connection.sendRequest("shutdown");
      await Promise.all([once(server, "exit"), connection.sendNotification("exit")]);
      connection.dispose();
    },
  };
}
