// The page as a file: a ranking of nests, and the chosen one with its source.
import type { Outline, Place, TreePage } from "../data";
import { bullets, code, disclosure, element, fill, note, prose } from "./dom";
import { nestView, section } from "./nest";
import { share } from "./numbers";

function listingOf({ listing }: Outline): HTMLElement {
  const lines = listing.map(({ line, text }, at) => {
    const gap = at > 0 && line > listing[at - 1].line + 1 ? "gap" : "";
    return element(
      "span",
      { id: `line-${line}`, "data-line": String(line), class: gap, tabindex: "-1" },
      text,
    );
  });
  return section("source", "Source", element("pre", { class: "listing", tabindex: "0" }, ...lines));
}

function reveal({ line }: Place): void {
  const target = document.getElementById(`line-${line}`);
  target?.scrollIntoView({ block: "center" });
  target?.focus({ preventScroll: true });
}

function rankingOf({ nests, cycles }: TreePage): HTMLElement[] {
  return nests.map(({ outline }, at) => {
    const { severity } = outline.summary;
    return element(
      "a",
      { href: `#nest-${at + 1}` },
      element("span", { class: "share" }, share(outline.cycles, cycles)),
      element(
        "span",
        {},
        code(outline.function),
        " ",
        severity !== "none" && element("span", { class: `badge ${severity}` }, severity),
      ),
      element("span", { class: "note" }, `${outline.path}:${outline.line}`),
    );
  });
}

export function showFile(page: TreePage): void {
  const main = element("main");
  const links = rankingOf(page);
  const skipped = page.skipped.map(({ path, line, reason }) => [
    `${path}:${line}: because `,
    ...prose(reason),
  ]);
  const ranking = element(
    "nav",
    { "aria-label": "Nests" },
    element("h2", {}, "Nests, by share of the modelled cost"),
    element("ol", {}, ...links.map((link) => element("li", {}, link))),
    note(page.notes.join(" ")),
    skipped.length > 0 && disclosure("Not analysed", bullets(skipped)),
  );

  function showChosen(): void {
    const wanted = Number(/^#nest-(\d+)$/.exec(location.hash)?.[1]) - 1;
    const chosen = wanted in page.nests ? wanted : 0;
    links.forEach((link, at) => link.setAttribute("aria-current", String(at === chosen)));
    const nest = page.nests.at(chosen);
    if (!nest) return fill(main, element("h1", {}, "No loop nest was analysed"));
    const view = nestView(nest.outline, { reveal }, listingOf(nest.outline));
    view.showCharts(nest.charts);
    view.showDesigns(nest.designs);
    fill(main, view.root);
  }

  document.body.classList.add("file");
  document.body.append(ranking, main);
  showChosen();
  addEventListener("hashchange", () => {
    showChosen();
    // The next Tab then goes into the report, and not through the rest of the ranking.
    main.tabIndex = -1;
    main.focus({ preventScroll: true });
    main.scrollIntoView();
  });
}
