import { areaY, dot, lineY, ruleX, ruleY, text } from "@observablehq/plot";
import type { CurvePoint } from "../../data";
import { chart, COLOR, figure } from "../chart";
import { type Child, disclosure, note, table } from "../dom";
import { compact, missCount, size } from "../numbers";

const TICK_WIDTH = 64;

/** A logarithmic scale would label only ticks near powers of ten. */
const x = ({ bytes }: CurvePoint): number => Math.log2(bytes);

export function curveSection(curve: readonly CurvePoint[]): Child[] {
  const marked = curve.filter(({ level }) => level !== undefined);
  const drawing = chart("Misses against cache size", (width) => {
    const every = Math.ceil((curve.length * TICK_WIDTH) / (width - 80));
    const ticks = curve.filter((_, at) => at % every === 0).map(x);
    return {
      height: 250,
      marginLeft: 52,
      marginRight: 28,
      marginTop: 40,
      marginBottom: 40,
      x: {
        ticks,
        tickFormat: (power: number) => size(2 ** power),
        label: "Cache size",
        labelAnchor: "center",
        labelArrow: false,
      },
      y: {
        domain: [0, Math.max(1, ...curve.map(({ high }) => high))],
        nice: true,
        grid: true,
        ticks: 5,
        tickFormat: compact,
        label: "Misses",
        labelArrow: false,
      },
      marks: [
        ruleY([0], { stroke: COLOR.muted }),
        ruleX(marked, { x, stroke: COLOR.muted, strokeDasharray: "3 3" }),
        text(marked, {
          x,
          text: (each) => `${each.level}\n${size(each.bytes)}`,
          frameAnchor: "top",
          lineAnchor: "bottom",
          dy: -6,
        }),
        areaY(curve, { x, y1: "low", y2: "high", fill: COLOR.main, fillOpacity: 0.25 }),
        lineY(curve, { x, y: "misses", stroke: COLOR.main, strokeWidth: 2 }),
        dot(curve, {
          x,
          y: "misses",
          fill: COLOR.main,
          r: 3.5,
          title: (each) => `${size(each.bytes)}: ${missCount(each)}`,
        }),
      ],
    };
  });
  const rows = curve.map((point) => [
    size(point.bytes),
    point.level ?? "",
    String(point.ways),
    missCount(point),
  ]);
  return [
    figure(
      "The curve drops where the data that the nest reuses begins to fit; the dashed lines are this machine's caches, and the band is the 90% interval.",
      drawing,
    ),
    note("A size between two levels has the ways and the line of the larger, which can cure conflicts too."),
    disclosure("Figures", table("Misses by cache size", ["Size", "Level", "Ways", "Misses"], rows, 2)),
  ];
}
