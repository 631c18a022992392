// Run by the build in place of launch.ts, to fill the code cache with what a typical command needs.
import { join } from "node:path";
import v8 from "node:v8";
import { loadBundle } from "./bundle";

// Code saved under changed flags would be refused by a process that has just started.
v8.setFlagsFromString = () => {};
const bundle = loadBundle(join(__dirname, "..", "commands.js"), require);
process.on("exit", () => bundle.saveCache());
bundle.run();
