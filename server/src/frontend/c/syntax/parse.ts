import type { Parser } from "web-tree-sitter";
import type { Token } from "../preprocess/token";
import { headerEnd, indentedEnd, type Item, statementEnd, topLevelItems } from "./extents";
import { isIdentifier, spellForGrammar, typedefNames } from "./spelling";
import { type Failure, MAX_DEPTH, type Node, parseWords, part } from "./tree";

const FUNCTION_START = ["void", "x", "(", ")", "{"];
const LOOP_WORDS = new Set(["for", "while", "do"]);
/** How far recovery descends into blocks, and how many shorter forms of a declaration it tries. */
const MAX_RECOVERY_DEPTH = 20;
const MAX_CUTS = 4;
/** How many words recovery may parse in a function or declaration: some for each of its own, and a fixed number. */
const RETRIES_PER_WORD = 8;
const SPARE_RETRIES = 20_000;

const isNode = (result: Node | Failure): result is Node => "type" in result;

function madeNode(type: string, start: number, end: number, children: readonly Node[], role?: string): Node {
  return { type, role, first: start, last: Math.max(start, end - 1), children };
}

/**
 * The grammar's own recovery can swallow most of a file, so only clean trees are used. Each function is
 * parsed alone, and one that fails is parsed again statement by statement. What still fails becomes a
 * `broken` or `broken_loop` node; `guarded` holds statements whose condition was lost.
 */
class FileParser {
  private readonly words: readonly string[];
  private allowance = 0;

  constructor(
    private readonly parser: Parser,
    private readonly tokens: readonly Token[],
    knownTypes: Iterable<string>,
    private readonly lineAt: (offset: number) => number,
  ) {
    this.words = spellForGrammar(tokens, new Set([...knownTypes, ...typedefNames(tokens)]));
  }

  item({ start, end, body }: Item): readonly Node[] {
    const whole = this.declarations(start, end);
    if (isNode(whole)) return whole.children;
    const nodes: Node[] = [];
    this.allowance = RETRIES_PER_WORD * (end - start) + SPARE_RETRIES;
    for (let at = start; at < (body ?? end);) {
      if (this.allowance < 0) return [...nodes, this.abandoned(at, end)];
      const header = body === undefined ? undefined : this.functionHeader(at, body);
      if (header && body !== undefined) return [...nodes, this.functionNode(header.children, at, body, end)];
      const next = indentedEnd(this.tokens, at, body ?? end);
      if (next === body)
        return [...nodes, this.broken(at, body, whole), this.functionNode([], at, body, end)];
      nodes.push(...this.salvage(at, next, whole, (from, to) => this.declarations(from, to, [";"])));
      at = next;
    }
    return body === undefined ? nodes : [...nodes, this.functionNode([], start, body, end)];
  }

  private declarations(start: number, end: number, after: readonly string[] = []): Node | Failure {
    const words = [...this.words.slice(start, end), ...after];
    this.allowance -= words.length;
    const lacksType = isIdentifier(this.tokens[start]) && words[1] === "(" && words[2] !== "*";
    if (!lacksType) return parseWords(this.parser, words, start);
    const result = parseWords(this.parser, ["int", ...words], start - 1);
    if (!isNode(result)) return result;
    const untyped = result.children.map((node) => ({
      ...node,
      first: start,
      children: node.children.slice(1),
    }));
    return { ...result, children: untyped };
  }

  private statements(start: number, end: number, after: readonly string[] = []): Node | Failure {
    const words = [...FUNCTION_START, ...this.words.slice(start, end), ...after, "}"];
    this.allowance -= words.length;
    const result = parseWords(this.parser, words, start - FUNCTION_START.length);
    return isNode(result) ? part(result.children[0], "body") : result;
  }

  private functionHeader(start: number, body: number): Node | undefined {
    for (const closing of [[], [")"], ["]", ")"]]) {
      const result = this.declarations(start, body, [...closing, "{", "}"]);
      const nodes = isNode(result) ? result.children : [];
      if (nodes.length === 1 && nodes[0].type === "function_definition") return nodes[0];
    }
    return undefined;
  }

  private functionNode(header: readonly Node[], start: number, body: number, end: number): Node {
    const block = madeNode("compound_statement", body, end, this.recover(body + 1, end - 1, 0), "body");
    return madeNode("function_definition", start, end, [...header.slice(0, -1), block]);
  }

  private recover(start: number, limit: number, depth: number): Node[] {
    const nodes: Node[] = [];
    for (let at = start; at < limit;) {
      if (this.allowance < 0) return [...nodes, this.abandoned(at, limit)];
      at = this.recoverStatement(at, limit, depth, nodes);
    }
    return nodes;
  }

  /** Adds the statement at `start` to `nodes`, and gives its end. */
  private recoverStatement(start: number, limit: number, depth: number, nodes: Node[]): number {
    const { tokens } = this;
    const end = statementEnd(tokens, start, limit);
    const result = this.statements(start, end);
    if (isNode(result)) {
      nodes.push(...result.children);
      return end;
    }
    const word = tokens[start].text;
    const inside = headerEnd(tokens, start, limit);
    if (LOOP_WORDS.has(word)) {
      const indented = indentedEnd(tokens, start, limit);
      const loopEnd = word === "do" || result.tooDeep ? end : Math.max(indented, inside);
      nodes.push({ ...this.broken(start, loopEnd, result), type: "broken_loop" });
      return loopEnd;
    }
    if (depth > MAX_RECOVERY_DEPTH || result.tooDeep) {
      nodes.push(this.broken(start, end, result));
    } else if (word === "{") {
      nodes.push(madeNode("compound_statement", start, end, this.recover(start + 1, end - 1, depth + 1)));
    } else if (inside > start) {
      const header = this.statements(start, inside, [";"]);
      if (word !== "else")
        nodes.push(...(isNode(header) ? header.children : [this.broken(start, inside, header)]));
      nodes.push(madeNode("guarded", start, end, this.recover(inside, end, depth + 1)));
    } else {
      const lineEnd = indentedEnd(tokens, start, end);
      nodes.push(...this.salvage(start, lineEnd, result, (from, to) => this.statements(from, to, [";"])));
      return lineEnd;
    }
    return end;
  }

  /** Keeps what a half-typed declaration declares, because later nests use those names. */
  private salvage(
    start: number,
    end: number,
    failure: Failure,
    parseWithSemicolon: (start: number, end: number) => Node | Failure,
  ): readonly Node[] {
    const completed = parseWithSemicolon(start, end);
    if (isNode(completed)) return completed.children;
    const broken = this.broken(start, end, failure);
    for (let cut = end - 1, tries = 0; cut > start && tries < MAX_CUTS; cut--) {
      if (this.words[cut] !== "," && this.words[cut] !== "=") continue;
      tries++;
      const shorter = parseWithSemicolon(start, cut);
      if (isNode(shorter) && shorter.children[0]?.type === "declaration")
        return [shorter.children[0], broken];
    }
    return [broken];
  }

  private abandoned(start: number, end: number): Node {
    const hasLoop = this.words.slice(start, end).some((word) => LOOP_WORDS.has(word));
    const reason = `there are too many syntax errors to read on from line ${this.lineAt(this.tokens[start].start)}`;
    return { ...madeNode(hasLoop ? "broken_loop" : "broken", start, end, []), reason };
  }

  private broken(start: number, end: number, { at, tooDeep }: Failure): Node {
    const error = this.tokens.slice(start, end).find((token) => token.kind === "error");
    const line = this.lineAt((error ?? this.tokens[Math.max(start, Math.min(at, end - 1))]).start);
    const problem = tooDeep ? `is nested more than ${MAX_DEPTH} levels deep` : "has a syntax error";
    const reason = error?.text ? `on line ${line} ${error.text}` : `line ${line} ${problem}`;
    return { ...madeNode("broken", start, end, []), reason };
  }
}

/** The declarations and functions of a file. */
export function parseFile(
  parser: Parser,
  tokens: readonly Token[],
  knownTypes: Iterable<string>,
  lineAt: (offset: number) => number,
): Node[] {
  const fileParser = new FileParser(parser, tokens, knownTypes, lineAt);
  return topLevelItems(tokens).flatMap((item) => fileParser.item(item));
}
