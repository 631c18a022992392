import { barX, ruleX, text } from "@observablehq/plot";
import type { DesignRow, Designs, Slot } from "../../data";
import { chart, COLOR, figure } from "../chart";
import { bullets, button, type Child, chooser, disclosure, element, fill, note, prose, table } from "../dom";
import type { Host } from "../host";
import { count, ratio } from "../numbers";

const MEASURES = [
  ["stallCycles", "Stall cycles"],
  ["misses", "Misses"],
  ["bytes", "Bytes moved"],
] as const;

/** A longer bar is cut here, and its label tells the rest. */
const LONGEST_RATIO = 2;

const labelOf = ({ name, hypothetical }: DesignRow): string =>
  hypothetical ? `${name} (hypothetical)` : name;

function ratios(rows: readonly DesignRow[], [measure, title]: (typeof MEASURES)[number]): HTMLElement {
  const bars = rows
    .map((row) => {
      const [own, baseline] = [row[measure], row.baseline[measure]];
      const exact = own === baseline ? 1 : own / baseline;
      return {
        label: labelOf(row),
        summary: row.summary,
        exact,
        x: Math.min(exact, LONGEST_RATIO),
        text: ratio(own, baseline),
      };
    })
    .sort((a, b) => a.exact - b.exact);
  return chart(`${title} of each design, against its baseline`, () => ({
    height: 19 * bars.length + 30,
    marginLeft: 170,
    marginRight: 48,
    marginTop: 26,
    marginBottom: 4,
    x: {
      axis: "top",
      domain: [0, LONGEST_RATIO],
      ticks: [0, 1, 2],
      tickFormat: (at: number) => (at === 1 ? "baseline" : `${at}x`),
      label: null,
    },
    y: { domain: bars.map(({ label }) => label), tickSize: 0, label: null, padding: 0.25 },
    color: { type: "identity" },
    marks: [
      barX(bars, {
        x1: 1,
        x2: "x",
        y: "label",
        fill: ({ x }) => (x < 1 ? COLOR.good : COLOR.bad),
        title: "summary",
      }),
      ruleX([1]),
      text(bars, { x: ({ x }) => Math.max(x, 1), y: "label", text: "text", textAnchor: "start", dx: 6 }),
    ],
  }));
}

function results({ accesses, insights, assumptions, rows }: Designs): Child[] {
  const drawing = element("div");
  const show = (chosen: number): void => fill(drawing, ratios(rows, MEASURES[chosen]));
  const figures = rows.map((row) => [
    labelOf(row),
    row.level,
    ...MEASURES.flatMap(([measure]) => [count(row[measure]), count(row.baseline[measure])]),
  ]);
  const descriptions = rows.map((row) => [labelOf(row), row.summary, row.paper, row.baseline.label]);
  return [
    insights.length > 0 && element("h3", {}, "On this machine"),
    bullets(insights.map(prose)),
    element("h3", {}, "On the machines of the papers"),
    figure(
      "Each design stands against an ordinary cache of the same size on its own paper's machine: a bar to the left is a gain, and one to the right a loss.",
      element(
        "p",
        { class: "controls" },
        chooser(
          "Measure",
          MEASURES.map(([, title]) => title),
          show,
        ),
      ),
      drawing,
    ),
    note(
      [
        `${count(accesses)} accesses, from cold. Hypothetical designs are research hardware that is not on sale.`,
        ...assumptions,
      ].join(" "),
    ),
    disclosure(
      "Figures",
      table(
        "Designs",
        ["Design", "Level", ...MEASURES.flatMap(([, title]) => [title, "baseline"])],
        figures,
        2,
      ),
    ),
    disclosure(
      "What each design is",
      table("What each design is", ["Design", "Idea", "Paper", "Baseline"], descriptions, 4),
    ),
  ];
}

/** The section's content, and the means to change it. One button starts and cancels, so that it keeps the focus. */
export function designsSection(host: Host): { content: Child[]; show(slot: Slot<Designs>): void } {
  let isWorking = false;
  const toggle = button("", () => (isWorking ? host.designs?.cancel() : host.designs?.compare()));
  const progress = element("progress", { "aria-label": "Comparing cache designs" });
  const controls = element("p", { class: "controls" }, toggle, progress);
  const body = element("div");
  function show(slot: Slot<Designs>): void {
    isWorking = slot.status === "working";
    toggle.textContent = isWorking ? "Cancel" : "Compare cache designs";
    controls.hidden = !host.designs || slot.status === "done";
    progress.hidden = !isWorking;
    progress.value = (slot.status === "working" && slot.share) || 0;
    if (slot.status === "done") return fill(body, ...results(slot.value));
    const reason = slot.status === "absent" ? slot.reason : undefined;
    fill(
      body,
      note(
        reason ??
          "Runs the start of this nest through published cache designs, which can take half a minute.",
      ),
    );
  }
  return { content: [body, controls], show };
}
