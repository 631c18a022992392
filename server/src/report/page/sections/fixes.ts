import { barX, ruleY, text } from "@observablehq/plot";
import type { Charts, FixOutline, Misses, Outline } from "../../data";
import { chart, COLOR, figure, marginFor } from "../chart";
import { type Child, disclosure, element, note, prose, table } from "../dom";
import { type Host, link } from "../host";
import { missCount, ratio } from "../numbers";

type Levels = Readonly<Record<string, Misses>>;

function diff({ hunks }: FixOutline, host: Host): Child[] {
  return hunks.map(({ line, lines }) =>
    element(
      "pre",
      { class: "diff", tabindex: "0" },
      link(host, { line, column: 1 }, `Line ${line}`),
      ...lines.map((each) => element(each[0] === "+" ? "ins" : each[0] === "-" ? "del" : "span", {}, each)),
    ),
  );
}

function beforeAndAfter(name: string, before: Levels, after: Levels): Child[] {
  const levels = Object.keys(before);
  const bars = levels.flatMap((level) => [
    { label: `${level} before`, color: COLOR.main, ...before[level] },
    { label: `${level} after`, color: COLOR.good, ...after[level] },
  ]);
  const labels = bars.map(({ label }) => label);
  const drawing = chart("Misses before and after the fix", () => ({
    height: 19 * bars.length,
    marginLeft: marginFor(labels),
    marginRight: marginFor(bars.map(missCount)),
    marginTop: 0,
    marginBottom: 0,
    x: { axis: null },
    y: { domain: labels, tickSize: 0, label: null, padding: 0.2 },
    color: { type: "identity" },
    marks: [
      barX(bars, { x: "misses", y: "label", fill: "color" }),
      ruleY(bars, { x1: "low", x2: "high", y: "label" }),
      text(bars, { x: "high", y: "label", text: missCount, textAnchor: "start", dx: 6 }),
    ],
  }));
  const rows = levels.map((level) => [
    level,
    missCount(before[level]),
    missCount(after[level]),
    ratio(after[level].misses, before[level].misses),
  ]);
  return [
    figure(
      `The misses of all of \`${name}\` at each level, before and after this fix: shorter is better.`,
      drawing,
    ),
    disclosure(
      "Figures",
      table("Misses before and after", ["Level", "Before", "After", "After / before"], rows),
    ),
  ];
}

export function fixesSection(outline: Outline, charts: Charts | undefined, host: Host): Child[] {
  return outline.fixes.flatMap((fix, at) => {
    const after = charts?.afterFixes[at];
    const badge = element(
      "span",
      { class: `badge ${fix.needs ? "hint" : "none"}` },
      fix.needs ? "check first" : "safe",
    );
    return [
      element("h3", {}, badge, " ", ...prose(fix.title)),
      ...diff(fix, host),
      ...(after ? beforeAndAfter(outline.function, outline.functionLevels, after) : []),
      after === null && note("The rewritten function could not be simulated."),
    ];
  });
}
