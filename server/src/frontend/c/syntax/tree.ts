import type { Node as TreeNode, Parser, TreeCursor } from "web-tree-sitter";
import { TextMemo } from "../memo";

/** A named node of the grammar, copied out of WebAssembly. `first` and `last` number its tokens. */
export interface Node {
  readonly type: string;
  /** The field of its parent that holds it. */
  readonly role: string | undefined;
  readonly first: number;
  readonly last: number;
  readonly children: readonly Node[];
  /** Why a node of the type `broken` could not be read. */
  readonly reason?: string;
}

export interface Failure {
  /** The number of the word where the trouble starts. */
  readonly at: number;
  readonly tooDeep?: boolean;
}

export const MAX_DEPTH = 500;

const parsed = new TextMemo<Node | Failure>(1_000_000);

export function child(node: Node, role: string): Node | undefined {
  return node.children.find((each) => each.role === role);
}

/** A child that the grammar guarantees. */
export function part(node: Node, role: string): Node {
  const found = child(node, role);
  if (!found) throw new Error(`${node.type} has no ${role}`);
  return found;
}

export function parts(node: Node, role: string): Node[] {
  return node.children.filter((each) => each.role === role);
}

export function withoutParentheses(node: Node): Node {
  const isWrapper =
    node.type === "parenthesized_expression" && node.children[0].type !== "compound_statement";
  return isWrapper ? withoutParentheses(node.children[0]) : node;
}

/** In a tree without errors each leaf is one word, so counting leaves saves asking for positions. */
function copy(cursor: TreeCursor, parser: Parser): Node | Failure {
  const { types, fields } = parser.language ?? { types: [], fields: [] };
  let words = 0;
  let failure: Failure | undefined;

  function visit(siblings: Node[], depth: number): void {
    if (depth > MAX_DEPTH) failure ??= { at: words, tooDeep: true };
    const first = words;
    const isNamed = cursor.nodeIsNamed;
    const type = isNamed ? types[cursor.nodeTypeId] : "";
    const role = isNamed ? (fields[cursor.currentFieldId] ?? undefined) : undefined;
    const children: Node[] = [];
    if (isNamed && !failure && type !== "string_literal" && cursor.gotoFirstChild()) {
      do visit(children, depth + 1);
      while (cursor.gotoNextSibling());
      cursor.gotoParent();
    } else {
      words++;
    }
    if (isNamed) siblings.push({ type, role, first, last: words - 1, children });
  }

  const roots: Node[] = [];
  visit(roots, 0);
  return failure ?? roots[0];
}

function firstError(root: TreeNode, text: string): Failure {
  let node = root;
  for (let inner: TreeNode | undefined = root; inner; inner = node.children.find((each) => each.hasError)) {
    node = inner;
  }
  const offset = node.isMissing ? node.startIndex - 1 : node.startIndex;
  return { at: text.slice(0, offset).split(" ").length - 1 };
}

function shifted(node: Node, by: number): Node {
  const children = node.children.map((each) => shifted(each, by));
  return { type: node.type, role: node.role, first: node.first + by, last: node.last + by, children };
}

/** Parses words, the first of which is numbered `base`. Only a tree free of errors is given back. */
export function parseWords(parser: Parser, words: readonly string[], base: number): Node | Failure {
  const result = parsed.get(words.join(" "), (text) => {
    const tree = parser.parse(text);
    if (!tree) return { at: 0 };
    const cursor = tree.walk();
    try {
      return tree.rootNode.hasError ? firstError(tree.rootNode, text) : copy(cursor, parser);
    } finally {
      cursor.delete();
      tree.delete();
    }
  });
  return "type" in result ? shifted(result, base) : { ...result, at: result.at + base };
}
