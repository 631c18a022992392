import type { Parser, TreeCursor } from "web-tree-sitter";

/** A node of a syntax tree as a plain object. Reading tree-sitter's own nodes crosses into WebAssembly each time. */
export interface SyntaxNode {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  /** Punctuation and keywords included. */
  readonly children: readonly SyntaxNode[];
}

function copy(cursor: TreeCursor): SyntaxNode {
  const children: SyntaxNode[] = [];
  const node = { type: cursor.nodeType, start: cursor.startIndex, end: cursor.endIndex, children };
  if (cursor.gotoFirstChild()) {
    do children.push(copy(cursor));
    while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  return node;
}

/** The tree of a text, or nothing if it has a syntax error. */
export function parseClean(parser: Parser, text: string): SyntaxNode | undefined {
  const tree = parser.parse(text);
  if (!tree) return undefined;
  const cursor = tree.walk();
  try {
    return tree.rootNode.hasError ? undefined : copy(cursor);
  } finally {
    cursor.delete();
    tree.delete();
  }
}
