// Elements are made from text nodes alone: nothing in the page parses HTML.
export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: readonly Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export const code = (text: string): HTMLElement => element("code", {}, text);

/** A sentence with the user's names between backticks. */
export const prose = (sentence: string): Child[] =>
  sentence.split(/`([^`]+)`/).map((part, at) => (at % 2 ? code(part) : part));

export const note = (sentence: string): HTMLElement => element("p", { class: "note" }, ...prose(sentence));

export const bullets = (items: readonly Child[][]): Child =>
  items.length > 0 && element("ul", {}, ...items.map((item) => element("li", {}, ...item)));

export function button(label: string, onClick: () => void): HTMLElement {
  const made = element("button", { type: "button" }, label);
  made.addEventListener("click", onClick);
  return made;
}

/** The first `textColumns` hold words, and the others numbers. A wide table scrolls, also by keyboard. */
export function table(
  label: string,
  heading: readonly string[],
  rows: readonly (readonly Child[])[],
  textColumns = 1,
): HTMLElement {
  const kind = (column: number): Record<string, string> => (column < textColumns ? {} : { class: "number" });
  const head = heading.map((text, at) => element("th", { scope: "col", ...kind(at) }, text));
  const body = rows.map((row) => element("tr", {}, ...row.map((cell, at) => element("td", kind(at), cell))));
  return element(
    "div",
    { class: "scroller", role: "group", "aria-label": label, tabindex: "0" },
    element("table", {}, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...body)),
  );
}

export const disclosure = (label: string, ...content: readonly Child[]): HTMLElement =>
  element("details", {}, element("summary", {}, label), ...content);

/** A labelled choice. `show` is told the position of the first option at once, and then of each one chosen. */
export function chooser(
  label: string,
  options: readonly string[],
  show: (chosen: number) => void,
): HTMLElement {
  const select = element(
    "select",
    { "aria-label": label },
    ...options.map((text) => element("option", {}, text)),
  );
  select.addEventListener("change", () => show(select.selectedIndex));
  show(0);
  return element("label", { class: "chooser" }, label, select);
}
