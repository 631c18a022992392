import { type Macro, substitute } from "./macro";
import { MID_LINE, type Token, tokenAt } from "./token";

const MAX_STEPS_PER_CALL = 500_000;
const MAX_STEPS_PER_FILE = 5_000_000;
/** What each further call may take once the file's allowance is used up. */
const RESERVE_STEPS = 200;
const MAX_ARGUMENT_NESTING = 200;
const PAST_LIMIT = "expands past the limit on macro expansion";

class BadExpansion extends Error {}

/** Tokens waiting to be rescanned, last first. A macro among them marks the end of its expansion. */
interface Input {
  readonly pending: (Token | Macro)[];
  readonly more: () => Token | undefined;
}

export class Expander {
  readonly macros = new Map<string, Macro>();
  private readonly active = new Set<Macro>();
  private steps = 0;
  private stepLimit = 0;
  private nesting = 0;

  /** `builtIn` gives the token for a name such as `__LINE__`. */
  constructor(private readonly builtIn: (name: Token) => Token | undefined) {}

  /** Expands all that `more` yields. A call that cannot be expanded becomes one error token. */
  expandAll(more: () => Token | undefined): Token[] {
    const input: Input = { pending: [], more };
    const output: Token[] = [];
    for (let token = this.next(input); token; token = this.next(input)) {
      const before = output.length;
      this.stepLimit =
        this.steps + Math.max(RESERVE_STEPS, Math.min(MAX_STEPS_PER_CALL, MAX_STEPS_PER_FILE - this.steps));
      try {
        this.step(token, input, output);
        while (this.isExpanding(input)) this.step(this.next(input) as Token, input, output);
      } catch (error) {
        if (!(error instanceof BadExpansion)) throw error;
        output.length = before;
        output.push(tokenAt(token, "error", `the macro \`${token.text}\` ${error.message}`));
        if (this.active.size > 0) input.pending.length = 0;
        this.active.clear();
        this.nesting = 0;
      }
      if (output.length > before) output[before].indent = token.indent;
    }
    return output;
  }

  private isExpanding({ pending }: Input): boolean {
    for (let top = pending.at(-1); top && "body" in top; top = pending.at(-1)) {
      this.active.delete(top);
      pending.pop();
    }
    return pending.length > 0 && this.active.size > 0;
  }

  private next(input: Input): Token | undefined {
    this.isExpanding(input);
    const token = (input.pending.pop() as Token | undefined) ?? input.more();
    if (token?.kind === "name" && this.active.size > 0) {
      const macro = this.macros.get(token.text);
      if (macro && this.active.has(macro)) token.painted = true;
    }
    return token;
  }

  private readonly spend = (amount: number): void => {
    this.steps += amount;
    if (this.steps > this.stepLimit) throw new BadExpansion(PAST_LIMIT);
  };

  private readonly expandArgument = (tokens: readonly Token[]): Token[] => {
    if (++this.nesting > MAX_ARGUMENT_NESTING) {
      throw new BadExpansion(`has calls nested more than ${MAX_ARGUMENT_NESTING} deep`);
    }
    this.spend(tokens.length);
    const input: Input = { pending: tokens.map((token) => ({ ...token })).reverse(), more: () => undefined };
    const output: Token[] = [];
    for (let token = this.next(input); token; token = this.next(input)) this.step(token, input, output);
    this.nesting--;
    return output;
  };

  /** Passes a token on, or replaces the macro call that it starts. */
  private step(name: Token, input: Input, output: Token[]): void {
    const macro = name.kind === "name" && !name.painted ? this.macros.get(name.text) : undefined;
    const list = macro?.parameters && this.argumentList(input);
    if (!macro || (macro.parameters && !list)) {
      output.push((name.kind === "name" && this.builtIn(name)) || name);
      return;
    }
    const site = siteOf(name, list);
    const { expandArgument: expand, spend } = this;
    const body = substitute({ macro, site, arguments: list ? split(list, macro) : [], expand, spend });
    for (const token of body) token.indent = MID_LINE;
    if (body.length > 0) body[0].spaced = name.spaced;
    if (body.length === 1) body[0].macro = name.macro ?? (list ? body[0].macro : macro.name);
    this.active.add(macro);
    input.pending.push(macro);
    for (let at = body.length - 1; at >= 0; at--) input.pending.push(body[at]);
  }

  /** The parenthesised list that comes next, if one does, with both parentheses. */
  private argumentList(input: Input): Token[] | undefined {
    const list: Token[] = [];
    let depth = 0;
    let braces = 0;
    do {
      const token = this.next(input);
      if (depth === 0 && token?.text !== "(") {
        if (token) input.pending.push(token);
        return undefined;
      }
      // A function that starts or ends in the first column shows that the call was left open.
      const isOpen = !token || (token.indent === 0 && token.text === "}" && braces <= 0);
      if (isOpen || ++this.steps > this.stepLimit) {
        if (token) list.push(token);
        for (const unread of list.reverse()) input.pending.push(unread);
        throw new BadExpansion(isOpen ? "lacks its closing parenthesis" : PAST_LIMIT);
      }
      list.push(token);
      braces += Number(token.text === "{") - Number(token.text === "}");
      depth += token.text === "(" ? 1 : token.text === ")" ? -1 : 0;
    } while (depth > 0);
    return list;
  }
}

/** Notes a call that is written in the analysed file, and gives the place to show its body at. */
function siteOf(name: Token, list: readonly Token[] | undefined): Token {
  const site = tokenAt(name, name.kind, name.text);
  const last = list?.at(-1) ?? name;
  const isWritten = name.ordinal >= 0 && (!list || list[0].ordinal === name.ordinal + 1);
  if (isWritten && last.ordinal >= 0) {
    const { text, start, ordinal, call } = name;
    site.call = { name: text, start, end: last.end, first: ordinal, last: last.ordinal, parent: call };
  } else if (site.call && last.ordinal > site.call.last) {
    // The name came from a macro, and its arguments follow in the file.
    site.call.end = last.end;
    site.call.last = last.ordinal;
  } else {
    return site;
  }
  site.end = last.end;
  for (const token of list ?? []) if (token.call === site.call.parent) token.call = site.call;
  return site;
}

function split(list: readonly Token[], { parameters = [], variadic }: Macro): Token[][] {
  const result: Token[][] = [[]];
  let depth = 0;
  for (const token of list.slice(1, -1)) {
    depth += token.text === "(" ? 1 : token.text === ")" ? -1 : 0;
    if (token.text === "," && depth === 0 && !(variadic && result.length === parameters.length))
      result.push([]);
    else result[result.length - 1].push(token);
  }
  if (variadic && result.length === parameters.length - 1) result.push([]);
  if (result.length !== parameters.length && (parameters.length > 0 || list.length > 2)) {
    throw new BadExpansion(`is given ${result.length} arguments, and takes ${parameters.length}`);
  }
  return result;
}
