import type { StaticFeature } from "vscode-languageclient/node";

const COMMANDS = [
  "showReport",
  "compareDesigns",
  "previewFix",
  "fixAll",
  "simulateExactly",
  "analyzeWorkspace",
  "selectMachine",
  "openExample",
  "explainRule",
].map((name) => `stridewise.${name}`);

/** The server offers an action or a lens that runs a command only to a client that lists it. */
export const announceCommands: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { ...capabilities.experimental, stridewiseCommands: COMMANDS };
  },
  initialize() {},
  getState: () => ({ kind: "static" }),
  clear() {},
};
