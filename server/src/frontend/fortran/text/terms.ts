import type { Parser } from "web-tree-sitter";
import { isEmpty, type Piece, syntaxError, textOf } from "./piece";
import { parseClean, type SyntaxNode } from "./syntax";

export type Category = "integer" | "real" | "complex" | "logical" | "character" | "derived";

/** An expression as written. Only declarations tell an array element from a function call. */
export type Term = Piece &
  (
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "literal"; readonly category: Category }
    | { readonly kind: "apply"; readonly base: Term; readonly arguments: readonly Term[] }
    | { readonly kind: "member"; readonly base: Term; readonly name: string }
    | { readonly kind: "range"; readonly first?: Term; readonly last?: Term; readonly step?: Term }
    | { readonly kind: "keyword"; readonly name: string; readonly value: Term }
    | { readonly kind: "star" }
    /** Parentheses are the operator `()`. */
    | { readonly kind: "operation"; readonly operator: string; readonly operands: readonly Term[] }
    | { readonly kind: "constructor"; readonly items: readonly Term[] }
    /** An implied DO. `control` is the index, first, last and perhaps a step. */
    | { readonly kind: "repeat"; readonly items: readonly Term[]; readonly control: readonly Term[] }
  );

export type TermOf<Kind> = Extract<Term, { kind: Kind }>;

/** Every list of expressions is parsed as the arguments of a call, where keywords are plain names. */
const BEFORE = "call x(";
const AFTER = ")\nend\n";
const MOST_REMEMBERED = 200_000;
const PUNCTUATION = new Set(["(", ")", ",", "[", "]", "(/", "/)", "=", "::"]);
const LITERALS: Record<string, Category | undefined> = {
  boolean_literal: "logical",
  string_literal: "character",
  hollerith_constant: "character",
  complex_literal: "complex",
  null_literal: "integer",
};

/** Its digits were masked, as those of any string. */
const RADIX_CONSTANT = /(?<![\w$'"])[bozx](['"])x+\1/g;
const asHexadecimal = ({ length }: string): string => `z'${"0".repeat(length - 3)}'`;

/** An edit changes few statements, so their trees are kept by text from one reading to the next. */
const remembered = new Map<string, SyntaxNode | undefined>();

const partsOf = (node: SyntaxNode): SyntaxNode[] =>
  node.children.filter(({ type }) => !PUNCTUATION.has(type));

function argumentListOf(parser: Parser, text: string): SyntaxNode | undefined {
  if (remembered.has(text)) return remembered.get(text);
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  const call = parseClean(parser, BEFORE + text + AFTER)?.children[0]?.children[0];
  const list = call?.children.find(
    ({ type, start }) => type === "argument_list" && start === BEFORE.length - 1,
  );
  remembered.set(text, list);
  return list;
}

/** The grammar groups `a**b**c` to the left, and Fortran to the right. */
function power(whole: Piece, base: Term, exponent: Term): Term {
  if (base.kind !== "operation" || base.operator !== "**") {
    return { ...whole, kind: "operation", operator: "**", operands: [base, exponent] };
  }
  const [first, second] = base.operands;
  return power(whole, first, power({ ...whole, start: second.start }, second, exponent));
}

function convert(node: SyntaxNode, within: Piece): Term {
  const pieceOf = ({ start, end }: SyntaxNode): Piece => {
    const shift = within.start - BEFORE.length;
    return { line: within.line, start: start + shift, end: end + shift };
  };
  const piece = pieceOf(node);
  // Spreading `piece` into each term is several times slower.
  const { line, start, end } = piece;
  const inner = (child: SyntaxNode): Term => convert(child, within);
  const parts = partsOf(node);
  switch (node.type) {
    case "identifier":
      return { line, start, end, kind: "name", name: textOf(piece) };
    case "number_literal":
      return {
        line,
        start,
        end,
        kind: "literal",
        category: /^\d*[.ed]/.test(textOf(piece)) ? "real" : "integer",
      };
    case "assumed_size":
      return { line, start, end, kind: "star" };
    case "call_expression":
      return {
        line,
        start,
        end,
        kind: "apply",
        base: inner(parts[0]),
        arguments: partsOf(parts[1]).map(inner),
      };
    case "derived_type_member_expression":
      return { line, start, end, kind: "member", base: inner(parts[0]), name: textOf(pieceOf(parts[2])) };
    case "keyword_argument":
      return { line, start, end, kind: "keyword", name: textOf(pieceOf(parts[0])), value: inner(parts[1]) };
    case "extent_specifier": {
      const slots: (Term | undefined)[] = [undefined];
      for (const part of parts) {
        if (part.type === ":") slots.push(undefined);
        else slots[slots.length - 1] = inner(part);
      }
      return { line, start, end, kind: "range", first: slots[0], last: slots[1], step: slots[2] };
    }
    case "parenthesized_expression":
      return { line, start, end, kind: "operation", operator: "()", operands: [inner(parts[0])] };
    case "array_literal": {
      const typed = node.children.some(({ type }) => type === "::");
      return { line, start, end, kind: "constructor", items: parts.slice(Number(typed)).map(inner) };
    }
    case "implied_do_loop_expression": {
      const control = partsOf(parts[parts.length - 1]).map(inner);
      return { line, start, end, kind: "repeat", items: parts.slice(0, -1).map(inner), control };
    }
    case "unary_expression":
    case "math_expression":
    case "logical_expression":
    case "relational_expression":
    case "concatenation_expression": {
      const at = parts.length - 2;
      const operator = textOf(pieceOf(parts[at]));
      const operands = parts.toSpliced(at, 1).map(inner);
      if (operator === "**") return power(piece, operands[0], operands[1]);
      return { line, start, end, kind: "operation", operator, operands };
    }
    default:
      return { line, start, end, kind: "literal", category: LITERALS[node.type] ?? syntaxError(piece.line) };
  }
}

/** Parses one statement's expressions at a time, so that an error cannot spread beyond its statement. */
export class TermParser {
  constructor(private readonly parser: Parser) {}

  list(piece: Piece): Term[] {
    if (isEmpty(piece)) return [];
    const { line, start, end } = piece;
    const text = textOf(piece);
    if (/^[a-z][\w$]*$/.test(text)) return [{ line, start, end, kind: "name", name: text }];
    if (/^\d+$/.test(text)) return [{ line, start, end, kind: "literal", category: "integer" }];
    const list = argumentListOf(this.parser, text.replace(RADIX_CONSTANT, asHexadecimal));
    if (list?.end !== BEFORE.length + text.length + 1) syntaxError(piece.line);
    return partsOf(list).map((node) => convert(node, piece));
  }

  one(piece: Piece): Term {
    const terms = this.list(piece);
    return terms.length === 1 ? terms[0] : syntaxError(piece.line);
  }
}

/** The name that a designator starts with. */
export function headOf(term: Term): TermOf<"name"> | undefined {
  if (term.kind === "apply" || term.kind === "member") return headOf(term.base);
  return term.kind === "name" ? term : undefined;
}

/** Actual arguments in the order of `names`, whether they are given by position or by keyword. */
export function inOrder(terms: readonly Term[], names: readonly string[]): (Term | undefined)[] {
  const ordered: (Term | undefined)[] = terms.filter(({ kind }) => kind !== "keyword");
  for (const term of terms) {
    if (term.kind === "keyword" && names.includes(term.name)) ordered[names.indexOf(term.name)] = term.value;
  }
  return Array.from(ordered);
}
