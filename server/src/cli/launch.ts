#!/usr/bin/env node
// The command's entry point. It is kept tiny, as it alone is compiled on every run.
import { join } from "node:path";
import { loadBundle } from "./bundle";

loadBundle(join(__dirname, "commands.js"), require).run();
