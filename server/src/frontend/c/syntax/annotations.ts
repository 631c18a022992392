import { evaluateCondition } from "../preprocess/condition";
import { closerOf, MID_LINE, type Token, tokenAt } from "../preprocess/token";

/** What attributes and `#pragma pack` say about layout. */
export interface LayoutHints {
  packed?: boolean;
  aligned?: number;
  /** No member is aligned to more than this. */
  pack?: number;
  /** An attribute changes the layout in a way that is not modelled. */
  unknown?: string;
}

/** The tokens that the grammar gets, and what was taken out, keyed by the token that followed it. */
export interface Annotated {
  readonly tokens: readonly Token[];
  readonly pragmas: ReadonlyMap<Token, readonly Token[]>;
  readonly hints: ReadonlyMap<Token, LayoutHints>;
}

const ALIGNMENTS = new Set(["_Alignas", "alignas"]);
const ATTRIBUTES = new Set(["__attribute__", "__attribute", "__declspec", "_Static_assert", "static_assert"]);
const INTEGER_WORD = /^(?:char|short|int|long|signed|unsigned|u?int\d+_t)$/;
const LARGEST_ALIGNMENT = 16;
/** Keeps the search for the end of a half-typed attribute short. */
const MAX_ATTRIBUTE_TOKENS = 500;

function readHints(tokens: readonly Token[], hints: LayoutHints): LayoutHints {
  tokens.forEach(({ text }, at) => {
    const name = text.replace(/^__|__$/g, "");
    if (name === "packed") hints.packed = true;
    if (name === "vector_size" || name === "mode") hints.unknown = name;
    if (name !== "aligned" && !ALIGNMENTS.has(name)) return;
    const operand = tokens[at + 1]?.text === "(" && tokens.slice(at + 2, closerOf(tokens, at + 1));
    const bytes = operand ? Number(evaluateCondition(operand)) : LARGEST_ALIGNMENT;
    if (bytes > 0) hints.aligned = Math.max(bytes, hints.aligned ?? 1);
    else hints.unknown = name;
  });
  return hints;
}

/** The index of the last token of the attribute that starts at `at`, if one does. */
function attributeEnd(tokens: readonly Token[], at: number): number | undefined {
  const { text } = tokens[at];
  if (text === "__extension__") return at;
  const next = tokens[at + 1]?.text;
  const isGnu = next === "(" && (ATTRIBUTES.has(text) || ALIGNMENTS.has(text));
  if (!isGnu && !(text === "[" && next === "[")) return undefined;
  const limit = Math.min(tokens.length, at + MAX_ATTRIBUTE_TOKENS);
  const end = closerOf(tokens, isGnu ? at + 1 : at, limit);
  return end < limit ? end : undefined;
}

/** Follows one pragma. The last of `packs` is in force, and 0 means natural alignment. */
function followPack(pragma: string, packs: number[]): void {
  if (!/^pack\b/.test(pragma)) return;
  const bytes = Number(/\b\d+/.exec(pragma)?.[0] ?? 0);
  if (/\bpush\b/.test(pragma)) packs.push(bytes || (packs.at(-1) ?? 0));
  else if (/\bpop\b/.test(pragma)) packs.pop();
  else packs.splice(-1, 1, bytes);
}

/** Records and removes pragmas and attributes, which the grammar cannot take everywhere. */
export function takeAnnotations(all: readonly Token[]): Annotated {
  const tokens: Token[] = [];
  const pragmas = new Map<Token, Token[]>();
  const hints = new Map<Token, LayoutHints>();
  const packs: number[] = [];
  let waiting: Token[] | undefined;
  let hinted: LayoutHints | undefined;
  let indent = MID_LINE;
  for (let at = 0; at < all.length; at++) {
    const token = all[at];
    const end = attributeEnd(all, at);
    if (token.indent !== MID_LINE) indent = token.indent;
    if (token.kind === "pragma") {
      followPack(token.text, packs);
      (waiting ??= []).push(token);
    } else if (end !== undefined) {
      hinted = readHints(all.slice(at, end + 1), hinted ?? {});
      at = end;
    } else {
      if (token.text === "{" && packs.at(-1)) hinted = { ...hinted, pack: packs.at(-1) };
      // The grammar wants a name for every bit-field.
      if (token.text === ":" && INTEGER_WORD.test(tokens.at(-1)?.text ?? ""))
        tokens.push(tokenAt(token, "name", ""));
      if (waiting) pragmas.set(token, waiting);
      if (hinted) hints.set(token, hinted);
      token.indent = indent;
      tokens.push(token);
      waiting = hinted = undefined;
      indent = MID_LINE;
    }
  }
  return { tokens, pragmas, hints };
}
