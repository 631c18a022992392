import type { Charts, Designs, Outline, Slot } from "../data";
import { type Child, element, fill, note } from "./dom";
import type { Host } from "./host";
import { curveSection } from "./sections/curve";
import { designsSection } from "./sections/designs";
import { fixesSection } from "./sections/fixes";
import { referencesSection } from "./sections/references";
import { setsSection } from "./sections/sets";
import { summarySection } from "./sections/summary";
import { walksSection } from "./sections/walks";

export interface NestView {
  readonly root: HTMLElement;
  showCharts(slot: Slot<Charts>): void;
  showDesigns(slot: Slot<Designs>): void;
}

export const section = (id: string, title: string, ...content: readonly Child[]): HTMLElement =>
  element("section", { id, "aria-label": title }, element("h2", {}, title), ...content);

/** The outline at once, with room for the parts that take time. */
export function nestView(outline: Outline, host: Host, listing?: Child): NestView {
  const [charted, fixes] = [element("div"), element("div")];
  const designs = designsSection(host);
  const root = element(
    "article",
    {},
    ...summarySection(outline, host),
    listing,
    charted,
    outline.fixes.length > 0 && section("fixes", "Fixes, before and after", fixes),
    section("designs", "Other cache designs", ...designs.content),
  );
  function showCharts(slot: Slot<Charts>): void {
    fill(fixes, ...fixesSection(outline, slot.status === "done" ? slot.value : undefined, host));
    if (slot.status !== "done") {
      const reason = (slot.status === "absent" && slot.reason) || "Simulating…";
      return fill(charted, section("charts", "Charts", note(reason)));
    }
    fill(
      charted,
      section("references", "Which references cost most", ...referencesSection(slot.value, host)),
      section("walks", "How the arrays are walked", ...walksSection(slot.value.walks, host)),
      section("sets", "Where the misses fall in the cache", ...setsSection(slot.value)),
      section("curve", "What a larger cache would do", ...curveSection(slot.value.curve)),
    );
  }
  return { root, showCharts, showDesigns: designs.show };
}
