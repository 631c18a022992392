// The entry point of the language server. The library picks the transport from the command line.
import { createConnection } from "vscode-languageserver/node";
import { tuneProcess } from "../runtime/webassembly";
import { serve } from "./server";

tuneProcess();
serve(createConnection());
