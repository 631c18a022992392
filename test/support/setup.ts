import { tuneProcess } from "../../server/src/runtime/webassembly";

tuneProcess();
