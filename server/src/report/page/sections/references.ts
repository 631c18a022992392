import { barX, text } from "@observablehq/plot";
import type { Charts } from "../../data";
import { chart, clickable, COLOR, figure, marginFor, shortened } from "../chart";
import { type Child, code, note, table } from "../dom";
import { type Host, link } from "../host";
import { count, missCount, share } from "../numbers";

export function referencesSection({ references }: Charts, host: Host): Child[] {
  if (!references.at(0)?.share) return [note("No reference waits for memory.")];
  const levels = Object.keys(references[0].levels);
  const labels = references.map((reference) => shortened(reference.text));
  const place = { x: "share", y: (_: unknown, at: number) => at };
  const bars = chart("Each reference's share of the waiting", () => ({
    height: 24 * references.length + 4,
    marginLeft: marginFor(labels),
    marginRight: 56,
    marginTop: 0,
    marginBottom: 0,
    x: { axis: null },
    y: { type: "band", tickFormat: (at: number) => labels[at], tickSize: 0, label: null, padding: 0.25 },
    marks: [
      barX(references, {
        ...place,
        fill: COLOR.main,
        render: clickable((at) => host.reveal(references[at])),
      }),
      text(references, {
        ...place,
        text: (each) => share(each.share, 1),
        textAnchor: "start",
        dx: 6,
      }),
    ],
  }));
  const rows = references.map((reference) => [
    link(host, reference, code(reference.text)),
    String(reference.line),
    share(reference.share, 1),
    count(reference.accesses),
    ...levels.map((name) => missCount(reference.levels[name])),
  ]);
  const heading = ["Reference", "Line", "Waiting", "Accesses", ...levels.map((name) => `${name} misses`)];
  const rest = 1 - references.reduce((total, reference) => total + reference.share, 0);
  return [
    figure(
      "The longer the bar, the more of the nest's modelled waiting for memory is that reference's.",
      bars,
    ),
    table("References", heading, rows),
    rest >= 0.001 && note(`The other references share the remaining ${share(rest, 1)}.`),
  ];
}
