import { type Token, tokenAt } from "../preprocess/token";
import { isIdentifier, isTypeof, TYPEOF_CLOSING, TYPEOF_OPENING } from "./spelling";

const STORAGE_CLASSES = new Set(["static", "extern", "register", "auto"]);
const MODIFIERS = new Set([...STORAGE_CLASSES, "const", "volatile"]);

/** `register i, j;` or `static twice(n)`, where `at` is the last word before the name. */
function lacksType(tokens: readonly Token[], at: number): boolean {
  const [word, next, after] = [0, 2, 3].map((ahead) => tokens[at + ahead]?.text ?? "");
  if (!MODIFIERS.has(word) || !isIdentifier(tokens[at + 1])) return false;
  if (![",", ";", "=", "[", "("].includes(next) || (next === "(" && after === "*")) return false;
  let first = at;
  while (MODIFIERS.has(tokens[first - 1]?.text)) first--;
  const before = tokens[first - 1]?.text ?? ";";
  const followsBody = (before === "}" || before === ")") && STORAGE_CLASSES.has(tokens[first].text);
  return before === ";" || before === "{" || followsBody;
}

/** Adds the words with which the grammar can read old C and GNU C: an `int` that is left out, and those round `typeof`. */
export function withStandardForms(tokens: readonly Token[]): Token[] {
  const result: Token[] = [];
  const opensTypeof: boolean[] = [];
  tokens.forEach((token, at) => {
    const add = (words: readonly string[]): number =>
      result.push(...words.map((word) => tokenAt(token, "name", word)));
    if (token.text === "(") {
      opensTypeof.push(at > 0 && isTypeof(tokens[at - 1].text));
      if (opensTypeof.at(-1)) add(TYPEOF_OPENING);
    }
    result.push(token);
    if (token.text === ")" && opensTypeof.pop()) add([TYPEOF_CLOSING]);
    else if (MODIFIERS.has(token.text) && lacksType(tokens, at)) add(["int"]);
  });
  return result;
}
