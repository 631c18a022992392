import { readdirSync } from "node:fs";
import { basename } from "node:path";
import {
  commands,
  type Diagnostic,
  type Disposable,
  type ExtensionContext,
  languages,
  Position,
  Uri,
  window,
} from "vscode";
import { type Argument, documentOf } from "./commands/target";

const COMMAND = "stridewise.explainRule";

function ruleOf({ source, code }: Diagnostic): string | undefined {
  return source === "stridewise" && typeof code === "object" ? String(code.value) : undefined;
}

/** The server links to a page's file, which would open as Markdown source. The command shows it rendered. */
export function withRenderedPage(diagnostic: Diagnostic): Diagnostic {
  const rule = ruleOf(diagnostic);
  if (rule === undefined) return diagnostic;
  const target = Uri.from({ scheme: "command", path: COMMAND, query: JSON.stringify([rule]) });
  return Object.assign(diagnostic, { code: { value: rule, target } });
}

/** The rules of the findings under the place, or else on its line. */
async function rulesAt(place: Argument): Promise<string[]> {
  const document = await documentOf(place);
  const given = place instanceof Uri ? undefined : place?.position;
  const at = given ? new Position(given.line, given.character) : window.activeTextEditor?.selection.active;
  if (!document || !at) return [];
  const onLine = languages
    .getDiagnostics(document.uri)
    .filter((each) => ruleOf(each) && each.range.start.line <= at.line && at.line <= each.range.end.line);
  const under = onLine.filter(({ range }) => range.contains(at));
  return [...new Set((under.length > 0 ? under : onLine).map((each) => ruleOf(each)!))];
}

/** The command takes a rule's name or a place, and asks if that leaves a choice. */
export function registerExplainRule({ extensionUri }: ExtensionContext): Disposable {
  const folder = Uri.joinPath(extensionUri, "docs", "rules");
  return commands.registerCommand(COMMAND, async (given: string | Argument) => {
    const all = readdirSync(folder.fsPath).map((name) => basename(name, ".md"));
    const wanted = (typeof given === "string" ? [given] : await rulesAt(given)).filter((rule) =>
      all.includes(rule),
    );
    const rule =
      wanted.length === 1
        ? wanted[0]
        : await window.showQuickPick(wanted.length > 0 ? wanted : all, {
            placeHolder: "The rule to explain",
          });
    if (!rule) return;
    // The hover that held the link would stay over the page.
    await commands.executeCommand("editor.action.hideHover");
    await commands.executeCommand("markdown.showPreviewToSide", Uri.joinPath(folder, `${rule}.md`));
  });
}
