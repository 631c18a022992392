import { readFileSync } from "node:fs";
import { sep } from "node:path";
import { pathToFileURL } from "node:url";
import { accessing, PAGED_RULES, type PagedRule, rulePage } from "../../analysis";
import { machineLabel } from "../../lsp/figures";
import { assetPath } from "../../runtime/assets";
import { encodingOf } from "../../runtime/files";
import type { Failure } from "../batch";
import type { Checked } from "../checked";
import { artifactAt, messageOf, resultsOf, skippedNestsOf, SOURCE_ROOT } from "./sarif-results";
import type { Shard } from "./shard";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

function ruleOf(id: PagedRule): object {
  const { summary, markdown } = rulePage(id);
  // A link to another page of the manual leads nowhere from a log.
  const help = markdown.replace(/\[([^[\]]+)\]\([\w./-]+\.md(#[\w-]+)?\)/g, "$1");
  return {
    id,
    shortDescription: { text: summary },
    fullDescription: { text: summary },
    help: { text: help, markdown: help },
    properties: { tags: ["performance"] },
  };
}

function artifactOf({ report: { path }, options }: Checked): object {
  return {
    location: artifactAt(path),
    encoding: encodingOf(accessing(path, () => readFileSync(path))) ?? "iso-8859-1",
    roles: ["analysisTarget"],
    properties: { machine: machineLabel(options.machine) },
  };
}

const failureOf = ({ path, failure }: Failure): object => ({
  level: "error",
  message: messageOf(failure),
  locations: [{ physicalLocation: { artifactLocation: artifactAt(path) } }],
});

export function sarifText(files: readonly Checked[], failures: readonly Failure[], shard?: Shard): string {
  const { version } = JSON.parse(readFileSync(assetPath("package.json"), "utf8"));
  const run = {
    tool: {
      driver: { name: "Stridewise", semanticVersion: version, version, rules: PAGED_RULES.map(ruleOf) },
    },
    // Without a category of its own, one shard's log would replace another's where they are uploaded.
    automationDetails: shard && { id: `stridewise/shard-${shard.index}-of-${shard.count}/` },
    invocations: [
      {
        executionSuccessful: failures.length === 0,
        toolExecutionNotifications: [...failures.map(failureOf), ...files.flatMap(skippedNestsOf)],
      },
    ],
    originalUriBaseIds: { [SOURCE_ROOT]: { uri: pathToFileURL(`.${sep}`).href } },
    columnKind: "utf16CodeUnits",
    newlineSequences: ["\r\n", "\n", "\r"],
    artifacts: files.map(artifactOf),
    results: files.flatMap(resultsOf),
  };
  return `${JSON.stringify({ $schema: SCHEMA, version: "2.1.0", runs: [run] }, undefined, 2)}\n`;
}
