import { commands, type Disposable, type ExtensionContext, type Uri, window } from "vscode";
import { simulateExactly } from "./exact";
import { openExample } from "./example";
import { fixAll } from "./fixes";
import { selectMachine } from "./machine-choice";
import { Previews } from "./preview";
import { NestView } from "./ranking";
import { inert, Refusal, type Server } from "./requests";
import { type Argument, documentOf, targetOf } from "./target";

function command<Given>(name: string, aim: string, run: (given: Given) => Promise<void>): Disposable {
  return commands.registerCommand(`stridewise.${name}`, async (given: Given) => {
    try {
      await run(given);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      void window.showWarningMessage(inert(`Stridewise cannot ${aim}: ${error.message}.`));
    }
  });
}

export function registerCommands(context: ExtensionContext, server: Server): void {
  const previews = new Previews(server);
  const nests = new NestView();
  context.subscriptions.push(
    nests,
    ...previews.register(),
    command("previewFix", "preview a fix", async (at: Argument) => previews.show(await targetOf(at, server))),
    command("applyPreview", "apply this fix", (side?: Uri) => previews.apply(side)),
    command("fixAll", "fix this file", async (at: Argument) => fixAll(await targetOf(at, server))),
    command("simulateExactly", "simulate exactly", async (at: Argument) =>
      simulateExactly(await targetOf(at, server)),
    ),
    command("analyzeWorkspace", "analyse the workspace", () => nests.analyzeWorkspace(server)),
    command("selectMachine", "select a machine", async (at: Argument) =>
      selectMachine(await server(), (await documentOf(at))?.uri),
    ),
    command("openExample", "open the example", (given?: { example?: string }) =>
      openExample(context, given?.example),
    ),
  );
}
