import { MID_LINE, type Token, tokenAt } from "../preprocess/token";

const surplusOf = (tokens: readonly Token[]): number =>
  tokens.reduce((surplus, { text }) => surplus + Number(text === "{") - Number(text === "}"), 0);

function isLabel(tokens: readonly Token[], at: number): boolean {
  return tokens[at].text === "case" || (tokens[at].kind === "name" && tokens[at + 1]?.text === ":");
}

/** Adds the braces that the indentation calls for, each with an error token inside it. */
function repair(tokens: readonly Token[]): Token[] {
  const before = new Map<number, Token[]>();
  const insert = (at: number, brace: string): void => {
    const near = tokens[Math.max(0, at - 1)];
    const pair = [tokenAt(near, "punctuator", brace), tokenAt(near, "error", "")];
    before.set(at, [...(before.get(at) ?? []), ...(brace === "{" ? pair : pair.reverse())]);
  };
  /** For each indentation, where the line after its latest line starts. */
  const lineEnds = new Map<number, number>();
  const open: { indent: number; at: number }[] = [];
  let surplus = surplusOf(tokens);
  let indent = 0;
  let parentheses = 0;

  tokens.forEach((token, at) => {
    const closes = token.text === "}";
    const startsLine = token.indent !== MID_LINE && (parentheses <= 0 || closes) && !isLabel(tokens, at);
    if (startsLine) {
      lineEnds.set(indent, at);
      indent = token.indent;
      for (; surplus > 0 && (open.at(-1)?.indent ?? -1) >= indent + Number(closes); surplus--) {
        open.pop();
        insert(at, "}");
      }
    }
    parentheses += Number(token.text === "(") - Number(token.text === ")");
    if (closes || token.text === "{") parentheses = 0;
    if (token.text === "{") open.push({ indent, at });
    if (!closes) return;
    const top = open.at(-1);
    if (top && !(surplus < 0 && startsLine && top.indent < indent)) {
      open.pop();
      return;
    }
    const opening = (startsLine && lineEnds.get(indent)) || at;
    insert(opening > (top?.at ?? 0) && tokens[opening - 1].text !== "}" ? opening : at, "{");
    surplus++;
  });
  open.forEach(() => insert(tokens.length, "}"));
  return [
    ...tokens.flatMap((token, at) => [...(before.get(at) ?? []), token]),
    ...(before.get(tokens.length) ?? []),
  ];
}

function isBalanced(tokens: readonly Token[]): boolean {
  let depth = 0;
  for (const { text } of tokens) {
    if (text === "{") depth++;
    else if (text === "}" && --depth < 0) return false;
  }
  return depth === 0;
}

/** Makes braces pair up, so that a missing one spoils only its own block. */
export function balanceBraces(tokens: readonly Token[]): readonly Token[] {
  if (isBalanced(tokens)) return tokens;
  const stretches: Token[][] = [[]];
  for (const token of tokens) {
    stretches[stretches.length - 1].push(token);
    if (token.text === "}" && token.indent === 0) stretches.push([]);
  }
  return stretches.flatMap((stretch) => (isBalanced(stretch) ? stretch : repair(stretch)));
}
