import { areaY, dot, lineY, ruleX, ruleY, text } from "@observablehq/plot";
import type { CurvePoint } from "../../data";
import { chart, COLOR, figure } from "../chart";
import { type Child, disclosure, table } from "../dom";
import { compact, missCount, size } from "../numbers";

const TICK_WIDTH = 64;

export function curveSection(curve: readonly CurvePoint[]): Child[] {
  const marked = curve.filter(({ level }) => level !== undefined);
  const drawing = chart("Misses against cache size", (width) => {
    const every = Math.ceil((curve.length * TICK_WIDTH) / (width - 80));
    const ticks = curve.filter((_, at) => at % every === 0).map(({ bytes }) => bytes);
    return {
      height: 250,
      marginLeft: 52,
      marginRight: 28,
      marginTop: 40,
      marginBottom: 40,
      x: {
        type: "log",
        ticks,
        tickFormat: size,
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
        ruleX(marked, { x: "bytes", stroke: COLOR.muted, strokeDasharray: "3 3" }),
        text(marked, {
          x: "bytes",
          text: (each) => `${each.level}\n${size(each.bytes)}`,
          frameAnchor: "top",
          lineAnchor: "bottom",
          dy: -6,
        }),
        areaY(curve, { x: "bytes", y1: "low", y2: "high", fill: COLOR.main, fillOpacity: 0.25 }),
        lineY(curve, { x: "bytes", y: "misses", stroke: COLOR.main, strokeWidth: 2 }),
        dot(curve, {
          x: "bytes",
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
    disclosure("Figures", table("Misses by cache size", ["Size", "Level", "Ways", "Misses"], rows, 2)),
  ];
}
