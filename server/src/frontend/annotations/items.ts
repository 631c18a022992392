import type { Behaviour } from "../../program/annotations";
import type { Span } from "../../program/span";

/** One entry of an annotation, before its names are looked up. */
export type Item = { readonly span: Span } & Content;

type Content =
  | { readonly kind: "size"; readonly name: string; readonly value: number }
  | { readonly kind: "behaviour"; readonly name: string; readonly value: Behaviour }
  | { readonly kind: "taken"; readonly percent: number }
  | { readonly kind: "ignore"; readonly rule: string }
  | { readonly kind: "mistake"; readonly message: string };

/** Brackets may hold spaces and commas, as in `size(a, 1)`. */
const WORD = String.raw`(?:\([^()]{0,99}\)|\[[^[\]]{0,99}\]|[^\s,=])+`;
const ENTRY = new RegExp(String.raw`(${WORD})(?:\s*=(?:\s*(${WORD}))?)?|=`, "g");
const REMARK = /(?:^|\s)--(?:\s|$)/;

const mistake = (message: string): Content => ({ kind: "mistake", message });
const quoted = (text: string): string => `\`${text.replaceAll("`", "'").slice(0, 60)}\``;

/** Reads what follows `stridewise:`, which starts at `offset` in the file. */
export function itemsOf(written: string, offset: number): Item[] {
  const text = written.slice(0, REMARK.exec(written)?.index);
  const entries = [...text.matchAll(ENTRY)];
  if (entries.length === 0) {
    const span = { start: offset - 1, end: offset };
    return [{ span, ...mistake("This annotation is empty. Give a size, as in `n=4096`.") }];
  }
  const isWord = (at: number): boolean => at < entries.length && entries[at][0] === entries[at][1];
  let ignoring = false;
  return entries.flatMap(({ index, 0: whole, 1: name, 2: value }, at): Item[] => {
    const span = { start: offset + index, end: offset + index + whole.length };
    if (!isWord(at)) {
      ignoring = false;
      return [{ span, ...settingOf(name, value) }];
    }
    if (ignoring) return [{ span, kind: "ignore", rule: name.toLowerCase() }];
    ignoring = name.toLowerCase() === "ignore";
    if (ignoring && isWord(at + 1)) return [];
    const message = ignoring
      ? "`ignore` needs the name of a rule, or `all`."
      : `${quoted(name)} is neither \`NAME=VALUE\` nor \`ignore RULE\`.`;
    return [{ span, ...mistake(message) }];
  });
}

function settingOf(name: string | undefined, written: string | undefined): Content {
  if (name === undefined) return mistake("A name must come before `=`.");
  if (!/^[A-Za-z_][^`]*$/.test(name)) return mistake(`${quoted(name)} is not a name.`);
  if (written === undefined) return mistake(`${quoted(name)} needs a value after \`=\`.`);
  const value = written.toLowerCase().replace(/\s/g, "");
  if (name.toLowerCase() === "taken" && value.endsWith("%")) {
    const percent = /^\d+(\.\d+)?%$/.test(value) ? parseFloat(value) : NaN;
    return percent <= 100
      ? { kind: "taken", percent }
      : mistake(`${quoted(written)} is not a share from 0% to 100%.`);
  }
  if (value === "random" || value === "sequential")
    return { kind: "behaviour", name, value: { kind: value } };
  const [, kind, argument] = /^(within|step)\((.*)\)$/.exec(value) ?? [];
  if (kind) {
    const count = wholeNumber(argument);
    if (!(count > 0)) return mistake(`\`${kind}\` needs a whole number above 0, as in \`${kind}(20)\`.`);
    const behaviour: Behaviour = kind === "step" ? { kind, by: count } : { kind: "within", width: count };
    return { kind: "behaviour", name, value: behaviour };
  }
  const size = wholeNumber(value);
  if (!Number.isNaN(size)) return { kind: "size", name, value: size };
  return mistake(
    /^[a-z]/.test(value)
      ? `${quoted(written)} is not a whole number, \`random\`, \`sequential\`, \`within(N)\` or \`step(N)\`.`
      : `${quoted(written)} is not a whole number below 2^53.`,
  );
}

function wholeNumber(text: string): number {
  return /^[-+]?\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) + 0 : NaN;
}
