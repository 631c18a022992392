import { tokenize } from "./lexer";
import { closerOf, spell, type Token, tokenAt } from "./token";

export interface Macro {
  readonly name: string;
  /** Absent in an object-like macro. */
  readonly parameters?: readonly string[];
  /** The last parameter takes all the remaining arguments. */
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

/** Reads what follows `#define`. */
export function parseDefinition(tokens: readonly Token[]): Macro | undefined {
  const [name, open] = tokens;
  if (name?.kind !== "name") return undefined;
  if (open?.text !== "(" || open.spaced) return { name: name.text, variadic: false, body: tokens.slice(1) };
  const close = closerOf(tokens, 1);
  if (close === tokens.length) return undefined;
  const parameters = tokens.slice(2, close).flatMap((token) => (token.kind === "name" ? [token.text] : []));
  const variadic = tokens[close - 1].text === "...";
  if (variadic && tokens[close - 2].kind !== "name") parameters.push("__VA_ARGS__");
  return { name: name.text, parameters, variadic, body: tokens.slice(close + 1) };
}

export interface Invocation {
  readonly macro: Macro;
  /** Where the tokens of the body are shown. */
  readonly site: Token;
  readonly arguments: readonly (readonly Token[])[];
  readonly expand: (tokens: readonly Token[]) => readonly Token[];
  /** Counts work against the limit on expansion. */
  readonly spend: (amount: number) => void;
}

function stringify(tokens: readonly Token[]): string {
  const escaped = tokens.map((token) =>
    token.kind === "string" || token.kind === "character"
      ? { ...token, text: token.text.replace(/["\\]/g, "\\$&") }
      : token,
  );
  return `"${spell(escaped)}"`;
}

/** The macro's body with its arguments put in, and `#` and `##` applied. Every token is fresh. */
export function substitute(invocation: Invocation): Token[] {
  const { macro, site, spend } = invocation;
  const expanded: (readonly Token[])[] = [];
  const rest = macro.variadic ? invocation.arguments.length - 1 : undefined;
  const parameterOf = (token?: Token): number =>
    token?.kind === "name" && macro.parameters ? macro.parameters.indexOf(token.text) : -1;
  const expandedArgument = (parameter: number): readonly Token[] =>
    (expanded[parameter] ??= invocation.expand(invocation.arguments[parameter]));

  function paste(left: Token, right: Token): Token[] {
    spend(left.text.length + right.text.length);
    return tokenize(left.text + right.text).map(({ kind, text }) => tokenAt(site, kind, text, left.spaced));
  }

  function replace(body: readonly Token[], inOption: boolean): Token[] {
    const result: Token[] = [];
    let pasting = false;
    let leftIsEmpty = true;
    for (let at = 0; at < body.length; at++) {
      const token = body[at];
      if (token.text === "##") {
        pasting = true;
        continue;
      }
      const parameter = parameterOf(token);
      let operand: readonly Token[];
      if (token.text === "#" && parameterOf(body[at + 1]) >= 0) {
        const text = stringify(invocation.arguments[parameterOf(body[++at])]);
        spend(text.length);
        operand = [tokenAt(site, "string", text)];
      } else if (
        token.text === "__VA_OPT__" &&
        rest !== undefined &&
        !inOption &&
        body[at + 1]?.text === "("
      ) {
        const close = closerOf(body, at + 1);
        operand = expandedArgument(rest).length > 0 ? replace(body.slice(at + 2, close), true) : [];
        at = close;
      } else if (parameter < 0) {
        operand = [tokenAt(site, token.kind, token.text)];
      } else {
        const raw = pasting || body[at + 1]?.text === "##";
        operand = raw ? invocation.arguments[parameter] : expandedArgument(parameter);
      }
      spend(operand.length + 1);

      // In GNU C, `, ## __VA_ARGS__` pastes nothing: it drops the comma before an empty list.
      const afterComma = pasting && parameter === rest && body[at - 2]?.text === ",";
      if (afterComma && operand.length === 0) result.pop();
      const joins = pasting && !afterComma && !leftIsEmpty;
      operand.forEach((each, position) => {
        if (position > 0) result.push({ ...each });
        else if (joins) result.push(...paste(result.pop() ?? each, each));
        else result.push({ ...each, spaced: token.spaced });
      });
      leftIsEmpty = operand.length === 0 && (leftIsEmpty || !pasting);
      pasting = false;
    }
    return result;
  }

  return replace(macro.body, false);
}
