import { arrow, rect, text } from "@observablehq/plot";
import type { Step, Walk } from "../../data";
import { chart, clickable, COLOR, figure, marginFor } from "../chart";
import { type Child, chooser, code, disclosure, element, fill, note, table } from "../dom";
import { type Host, link } from "../host";
import { count } from "../numbers";

const ROW_HEIGHT = 19;
/** Of a row's height, between two lines that are not neighbours in memory. */
const GAP = 0.3;

type Box = Record<"x" | "x1" | "x2" | "y", number>;

interface Hop {
  readonly from: Box;
  readonly to: Box;
}

const isUpright = ({ from, to }: Hop): boolean => from.x === to.x;

/** Where each visited line is drawn, in rows from the top. */
function rowsOf(steps: readonly Step[]): Map<number, number> {
  const lines = [...new Set(steps.map(({ cacheLine }) => cacheLine))].sort((a, b) => a - b);
  let top = 0;
  return new Map(lines.map((line, at) => [line, at && (top += line === lines[at - 1] + 1 ? 1 : 1 + GAP)]));
}

function drawing(walk: Walk, steps: readonly Step[], color: string, host: Host): HTMLElement {
  const { lineBytes, elementBytes } = walk;
  const rows = rowsOf(steps);
  const depth = Math.max(...rows.values()) + 1;
  const boxes = steps.map(({ cacheLine, byte }, at) => {
    const [x2, y1] = [Math.min(byte + elementBytes, lineBytes), rows.get(cacheLine)!];
    return { step: at + 1, x1: byte, x2, y1, y2: y1 + 1, x: (byte + x2) / 2, y: y1 + 0.5 };
  });
  const firstVisits = boxes.filter((box) => box === boxes.find(({ x, y }) => x === box.x && y === box.y));
  const runsOn = (from: Box, to: Box): boolean =>
    to.y === from.y || (from.x2 === lineBytes && to.x1 === 0 && to.y === from.y + 1);
  const hops = boxes.slice(1).flatMap((to, at) => (runsOn(boxes[at], to) ? [] : { from: boxes[at], to }));
  const hop = {
    y1: ({ from }: Hop) => from.y,
    y2: ({ to }: Hop) => to.y,
    stroke: color,
    strokeWidth: 1.2,
    headLength: 8,
  };
  const side = boxes[0].x < lineBytes / 2 ? 1 : -1;
  const besideBox = ({ from }: Hop): number => (side > 0 ? from.x2 : from.x1);
  const lines = [...rows].map(([line, y1]) => ({ label: count(line), y1, y2: y1 + 1, y: y1 + 0.5 }));
  const marginLeft = marginFor(lines.map(({ label }) => label));
  return chart(`${steps.length} steps of ${walk.text}, over ${rows.size} cache lines`, (width) => ({
    height: ROW_HEIGHT * depth + 40,
    marginLeft,
    marginRight: 10,
    marginTop: 36,
    marginBottom: 4,
    x: {
      axis: "top",
      domain: [0, lineBytes],
      ticks: [0, 1, 2, 3, 4].map((at) => (at * lineBytes) / 4),
      label: "Byte in the line",
      labelAnchor: "center",
      labelArrow: false,
    },
    y: { axis: null, domain: [depth, 0] },
    marks: [
      rect(lines, { x1: 0, x2: lineBytes, y1: "y1", y2: "y2", stroke: COLOR.border }),
      text(lines, { x: 0, y: "y", text: "label", textAnchor: "end", dx: -6, fill: COLOR.muted }),
      // A hop straight up or down bows out, or the boxes would hide it.
      arrow(hops.filter(isUpright), {
        x1: besideBox,
        x2: besideBox,
        ...hop,
        bend: 70,
        sweep: (_x1, y1, _x2, y2) => Math.sign(y2 - y1) * side,
      }),
      arrow(
        hops.filter((each) => !isUpright(each)),
        {
          x1: ({ from, to }: Hop) => (to.x > from.x ? from.x2 : from.x1),
          x2: ({ from, to }: Hop) => (to.x > from.x ? to.x1 : to.x2),
          ...hop,
        },
      ),
      rect(firstVisits, {
        x1: "x1",
        x2: "x2",
        y1: "y1",
        y2: "y2",
        inset: 0.5,
        fill: color,
        render: clickable(() => host.reveal(walk)),
      }),
      // Numbers are left out where an element is too narrow for them.
      text(((width - marginLeft) * elementBytes) / lineBytes >= 14 ? firstVisits : [], {
        x: "x",
        y: "y",
        text: "step",
        fill: COLOR.paper,
        fontSize: 11,
        pointerEvents: "none",
      }),
    ],
  }));
}

function pane(title: string, walk: Walk, steps: readonly Step[], color: string, host: Host): HTMLElement {
  const lines = rowsOf(steps).size;
  const rows = steps.map(({ cacheLine, byte }, at) => [String(at + 1), count(cacheLine), String(byte)]);
  const tally = `${steps.length} step${steps.length === 1 ? "" : "s"} in ${lines} line${lines === 1 ? "" : "s"}`;
  return element(
    "div",
    {},
    element("h3", {}, `${title}: ${tally}`),
    drawing(walk, steps, color, host),
    disclosure("Figures", table(`Steps, ${title.toLowerCase()}`, ["Step", "Cache line", "Byte"], rows, 0)),
  );
}

export function walksSection(walks: readonly Walk[], host: Host): Child[] {
  if (walks.length === 0) return [note("No array is visited at the start of this nest.")];
  const panes = element("div", { class: "panes" });
  const place = element("span");
  const show = (chosen: number): void => {
    const walk = walks[chosen];
    fill(place, link(host, walk, code(walk.text), ` on line ${walk.line}`));
    fill(
      panes,
      pane("As written", walk, walk.steps, COLOR.main, host),
      walk.fixedSteps && pane("With the first fix", walk, walk.fixedSteps, COLOR.good, host),
    );
  };
  return [
    figure(
      "Each row is one cache line and each box an element, numbered in the order of its visit: a good walk fills a row before it leaves it.",
      element(
        "p",
        { class: "controls" },
        chooser(
          "Reference",
          walks.map((walk) => walk.text),
          show,
        ),
        place,
      ),
      panes,
    ),
  ];
}
