import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";

/** `PATH:LINE:COLUMN`, as a compiler names a place. */
export function placeIn(path: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `${path}:${lines.length}:${lines[lines.length - 1].length + 1}`;
}

/** Reads JSON with comments. Nothing if the text is empty, or once `complain` was told of a mistake. */
export function parseJson(
  text: string,
  complain: (offset: number, message: string) => void,
): Node | undefined {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors.length === 0) return tree;
  const [{ offset, error }] = errors;
  const words = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&");
  complain(offset, `this is not JSON: ${words.toLowerCase()}`);
  return undefined;
}
