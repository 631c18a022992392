import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { crashReason } from "../analysis";
import { assetPath } from "../runtime/assets";
import { addCheckCommand } from "./check";
import { addExplainCommand } from "./explain";
import { addFixCommand } from "./fix";
import { addLabCommands } from "./lab/commands";
import { addMachinesCommand } from "./machines";
import { complain, EXIT } from "./terminal";

function commandLine(): Command {
  const { version, description } = JSON.parse(readFileSync(assetPath("package.json"), "utf8"));
  const program = new Command("stridewise")
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text) => complain(text.replace(/^error: /, "")) });
  addCheckCommand(program);
  addFixCommand(program);
  addLabCommands(program);
  addMachinesCommand(program);
  addExplainCommand(program);
  program
    .command("lsp")
    .description("run the language server")
    .requiredOption("--stdio", "talk over standard input and output")
    .option("--clientProcessId <pid>", "exit when this process does")
    // A bundle of its own, so that the other commands do not pay for loading it.
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    .action(() => void require(assetPath("dist", "server.js")));
  return program;
}

// A reader that has seen enough, such as `head`, is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
  complain(`cannot write the output: ${error.message}`);
  process.exit(EXIT.error);
});

// Setting the exit code, and not exiting, lets a long report drain into a pipe.
commandLine()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) complain(crashReason(error));
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.ok : EXIT.error;
  });
