import { Language, Parser } from "web-tree-sitter";
import { assetPath } from "../runtime/assets";
import { guestGrammar } from "../runtime/webassembly";

type Grammar = "c" | "fortran";

let runtime: Promise<void> | undefined;
const parsers = new Map<Grammar, Promise<Parser>>();

async function load(grammar: Grammar): Promise<Parser> {
  runtime ??= Parser.init({ locateFile: () => assetPath("grammars", "web-tree-sitter.wasm") });
  await runtime;
  const path = assetPath("grammars", `tree-sitter-${grammar}.wasm`);
  const compiled = guestGrammar(path);
  const language = compiled ? Language.loadSync(compiled) : await Language.load(path);
  return new Parser().setLanguage(language);
}

/** Each grammar is loaded once, when it is first needed. */
export function parserFor(grammar: Grammar): Promise<Parser> {
  const parser = parsers.get(grammar) ?? load(grammar);
  parsers.set(grammar, parser);
  return parser;
}
