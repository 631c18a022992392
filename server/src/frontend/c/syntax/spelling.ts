import { closerOf, type Token } from "../preprocess/token";

const KEYWORDS =
  "auto break case char const continue default do double else enum extern float for goto if inline int long " +
  "register restrict return short signed sizeof static struct switch typedef union unsigned void volatile " +
  "while _Alignof _Generic asm offsetof";

/**
 * The grammar gets `typeof(x)` as `enum { value = sizeof(x) }`: a type that holds any operand, and cannot
 * be mistaken for a call. These tokens are added for that, under names that no text can have.
 */
export const TYPEOF_OPENING = ["typeof:open", "typeof:value", "typeof:is", "sizeof"];
export const TYPEOF_CLOSING = "typeof:close";

/** Words that the grammar lacks, each under a keyword that can stand wherever it does. */
const STAND_INS = {
  const: "_Complex __complex__ _Atomic __const __restrict __restrict__ constexpr",
  volatile: "__volatile __volatile__",
  inline: "__inline __inline__ _Noreturn _Thread_local thread_local __thread",
  signed: "__signed__",
  asm: "__asm __asm__",
  _Alignof: "alignof __alignof__",
  "*": "__real__ __real __imag__ __imag",
  enum: "typeof __typeof __typeof__ typeof_unqual",
  "{": TYPEOF_OPENING[0],
  "=": TYPEOF_OPENING[2],
  "}": TYPEOF_CLOSING,
  offsetof: "__builtin_offsetof",
};

const WORDS = new Map([
  ...KEYWORDS.split(" ").map((word) => [word, word] as const),
  ...Object.entries(STAND_INS).flatMap(([word, others]) =>
    others.split(" ").map((each) => [each, word] as const),
  ),
]);

const QUALIFIERS = new Set(["const", "volatile", "restrict"]);
const PREFIX_OR_INFIX = new Set(["+", "-", "*", "&", "++", "--"]);

export const isTypeof = (word: string): boolean => word !== "enum" && WORDS.get(word) === "enum";

export const isIdentifier = (token?: Token): boolean => token?.kind === "name" && !WORDS.has(token.text);

/** The names that any `typedef` in the tokens declares. */
export function typedefNames(tokens: readonly Token[]): string[] {
  const names: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at].text !== "typedef") continue;
    for (let depth = 0; ++at < tokens.length && tokens[at].text !== ";";) {
      const { text } = tokens[at];
      if (text === "{" || text === "[") at = closerOf(tokens, at);
      else if (text === "(" || text === ")") depth += text === "(" ? 1 : -1;
      else if (isIdentifier(tokens[at])) {
        const isLast = depth === 0 && [";", ",", "["].includes(tokens[at + 1]?.text);
        if (isLast || (tokens[at - 1].text === "*" && tokens[at - 2].text === "(")) names.push(text);
      }
    }
  }
  return names;
}

/** A typedef name here would be taken for a variable: `(T)-1`, `(T *)p`, `T (*rows)[8]`. */
function isAmbiguousType(tokens: readonly Token[], at: number): boolean {
  if (tokens[at + 1]?.text === "(") return tokens[at + 2]?.text === "*";
  if (tokens[at - 1]?.text !== "(") return false;
  if (tokens[at + 1]?.text === "[") return tokens[at - 2]?.text === "sizeof";
  let next = at + 1;
  while (tokens[next]?.text === "*" || QUALIFIERS.has(tokens[next]?.text)) next++;
  return tokens[next]?.text === ")";
}

/** A variable here could be taken for a cast: `(n) * m`. */
function isAmbiguousValue(tokens: readonly Token[], at: number): boolean {
  return (
    tokens[at - 1]?.text === "(" && tokens[at + 1]?.text === ")" && PREFIX_OR_INFIX.has(tokens[at + 2]?.text)
  );
}

/**
 * The word that the grammar gets for each token. Names and literals are reduced to their kind, so
 * that editing one needs no new parse, and the grammar's ignorance of typedefs is made up for.
 */
export function spellForGrammar(tokens: readonly Token[], typeNames: ReadonlySet<string>): string[] {
  return tokens.map(({ kind, text }, at) => {
    if (kind === "number" || kind === "character") return "0";
    if (kind === "string") return '""';
    if (kind === "punctuator") return `#"'\\`.includes(text) ? "@" : text;
    if (kind !== "name") return "@";
    const keyword = WORDS.get(text);
    if (keyword) return keyword;
    if (typeNames.has(text)) return isAmbiguousType(tokens, at) ? "int" : "x";
    return isAmbiguousValue(tokens, at) ? "0" : "x";
  });
}
