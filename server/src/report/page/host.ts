import type { Place } from "../data";
import { type Child, element } from "./dom";

/** What differs between the panel and the file. */
export interface Host {
  reveal(place: Place): void;
  /** Only the panel can start work. */
  readonly designs?: { compare(): void; cancel(): void };
}

export function link(host: Host, { line, column }: Place, ...content: readonly Child[]): HTMLElement {
  const made = element("a", { href: "#", title: `Go to line ${line}` }, ...content);
  made.addEventListener("click", (event) => {
    event.preventDefault();
    // VS Code follows the links that reach the document.
    event.stopPropagation();
    host.reveal({ line, column });
  });
  return made;
}
