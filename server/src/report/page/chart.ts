import { plot, type PlotOptions, type RenderFunction } from "@observablehq/plot";
import { type Child, element, prose } from "./dom";

/** The style sheet gives these their values, so a change of theme needs no redrawing. */
export const COLOR = {
  main: "var(--main)",
  good: "var(--good)",
  bad: "var(--bad)",
  muted: "var(--muted)",
  border: "var(--border)",
  paper: "var(--paper)",
};

const LEAST_WIDTH = 240;
const MOST_LABEL_LENGTH = 24;
const CHARACTER_WIDTH = 7.3;

export const shortened = (label: string): string =>
  label.length > MOST_LABEL_LENGTH ? `${label.slice(0, MOST_LABEL_LENGTH - 1)}…` : label;

export const marginFor = (labels: readonly string[]): number =>
  16 + CHARACTER_WIDTH * Math.max(...labels.map((label) => label.length));

/** A chart as wide as its place. Its figures must also stand in a table, for keyboards and screen readers. */
export function chart(label: string, optionsFor: (width: number) => PlotOptions): HTMLElement {
  const holder = element("div", { class: "chart", role: "img", "aria-label": label });
  let drawnWidth = 0;
  const observer = new ResizeObserver(() => {
    if (!holder.isConnected) return observer.disconnect();
    const width = Math.max(holder.clientWidth, LEAST_WIDTH);
    if (width === drawnWidth) return;
    drawnWidth = width;
    // Drawing changes the holder's height, which an observer must not do within its own frame.
    setTimeout(() => {
      const drawing = plot({ width, ...optionsFor(width) });
      // The policy would refuse this sheet once it is in the document. page.css has what is needed of it.
      drawing.querySelector("style")?.remove();
      holder.replaceChildren(drawing);
    });
  });
  observer.observe(holder);
  return holder;
}

/** Makes each shape of a mark a target for the mouse. */
export const clickable =
  (onClick: (at: number) => void): RenderFunction =>
  (index, scales, values, dimensions, context, next) => {
    const group = next!(index, scales, values, dimensions, context);
    group?.classList.add("clickable");
    [...(group?.children ?? [])].forEach((shape, at) =>
      shape.addEventListener("click", () => onClick(index[at])),
    );
    return group;
  };

export const figure = (caption: string, ...content: readonly Child[]): HTMLElement =>
  element("figure", {}, element("figcaption", {}, ...prose(caption)), ...content);
