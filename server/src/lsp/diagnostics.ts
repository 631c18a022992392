import { pathToFileURL } from "node:url";
import { type Diagnostic, DiagnosticSeverity, Range } from "vscode-languageserver/node";
import type { TextDocument } from "vscode-languageserver-textdocument";
import {
  type Diagnostic as Finding,
  type FileReport,
  rulePagePath,
  type SkippedNestReport,
} from "../analysis";
import { rangeOf } from "./documents";

const SOURCE = "stridewise";

const SEVERITIES = { warning: DiagnosticSeverity.Warning, hint: DiagnosticSeverity.Hint };

export function findingDiagnostic(document: TextDocument, finding: Finding): Diagnostic {
  const { severity, rule, message, related } = finding;
  return {
    range: rangeOf(document, finding),
    severity: SEVERITIES[severity],
    source: SOURCE,
    code: rule,
    codeDescription: { href: pathToFileURL(rulePagePath(rule)).href },
    message,
    relatedInformation: related?.map((other) => ({
      location: { uri: document.uri, range: rangeOf(document, other) },
      message: other.message,
    })),
  };
}

/** Without it, silence on a skipped nest would pass for approval. */
function skippedDiagnostic(document: TextDocument, { start, reason }: SkippedNestReport): Diagnostic {
  const first = document.positionAt(start);
  const restOfLine = document.getText(Range.create(first, { line: first.line + 1, character: 0 }));
  return {
    range: rangeOf(document, { start, end: start + restOfLine.trimEnd().length }),
    severity: DiagnosticSeverity.Hint,
    source: SOURCE,
    message: `Not analysed, because ${reason}`,
  };
}

export function failureDiagnostic(reason: string): Diagnostic {
  return {
    range: Range.create(0, 0, 0, 0),
    severity: DiagnosticSeverity.Information,
    source: SOURCE,
    message: `This file was not analysed: ${reason}`,
  };
}

export function diagnosticsOf(document: TextDocument, { diagnostics, nests }: FileReport): Diagnostic[] {
  return [
    ...diagnostics.map((finding) => findingDiagnostic(document, finding)),
    ...nests.filter((nest) => nest.status === "skipped").map((nest) => skippedDiagnostic(document, nest)),
  ];
}
