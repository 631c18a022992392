import { rect } from "@observablehq/plot";
import type { Charts, LevelSets, SetMap, SetRow } from "../../data";
import { chart, COLOR, figure, marginFor, shortened } from "../chart";
import { type Child, chooser, disclosure, element, fill, note, table } from "../dom";
import { count } from "../numbers";

type NamedRow = SetRow & { readonly array: string };

const busiest = ({ cells }: SetRow): number => Math.max(...cells);

function setsOfCell(
  { sets, setsPerCell }: LevelSets,
  cell: number,
): { first: number; end: number; label: string } {
  const [first, end] = [cell * setsPerCell, Math.min((cell + 1) * setsPerCell, sets)];
  return { first, end, label: end - first === 1 ? String(first) : `${first} to ${end - 1}` };
}

function heatMap(level: LevelSets, rows: readonly NamedRow[]): HTMLElement {
  const labels = rows.map(({ array }) => shortened(array));
  // Misses that are spread evenly stay faint, so that only crowding stands out.
  const fullest = Math.max(busiest(rows[0]), (3 * rows[0].misses) / level.sets, level.ways);
  const cells = rows.flatMap(({ array, cells }, row) =>
    cells.map((misses, cell) => ({ array, row, misses, ...setsOfCell(level, cell) })),
  );
  const place = { x1: "first", x2: "end", y: "row", inset: 0.5 };
  return chart(`Misses in each set of ${level.level}`, () => ({
    height: 22 * rows.length + 40,
    marginLeft: marginFor(labels),
    marginTop: 0,
    marginBottom: 36,
    x: {
      domain: [0, level.sets],
      label: `Set of ${level.level}`,
      labelAnchor: "center",
      labelArrow: false,
      ticks: Math.min(level.sets, 6),
      tickFormat: count,
    },
    y: { type: "band", tickFormat: (at: number) => labels[at], tickSize: 0, label: null },
    opacity: { type: "identity" },
    marks: [
      rect(cells, {
        ...place,
        fill: COLOR.bad,
        fillOpacity: ({ misses }) => (misses ? 0.15 + (0.85 * misses) / fullest : 0),
        stroke: COLOR.border,
        strokeWidth: 0.5,
        title: ({ array, label, misses }) => `${array}, set ${label}: ${count(misses)}`,
      }),
    ],
  }));
}

function extentOf({ level, sets, ways, setsPerCell }: LevelSets, { accesses, total }: SetMap): string {
  const spread = `The first ${count(accesses)} accesses, from a cold cache, miss ${level} ${count(total.misses)} times, in ${count(total.setsUsed)} of its ${count(sets)} sets.`;
  const crowd = `A set holds ${ways} line${ways === 1 ? "" : "s"}; the busiest set took ${count(busiest(total))} of the misses.`;
  return `${spread} ${crowd}${setsPerCell > 1 ? ` Each cell shows the busiest of ${count(setsPerCell)} sets.` : ""}`;
}

export function setsSection({ sets: levels, caveats }: Charts): Child[] {
  const [drawing, figures] = [element("div"), element("div")];
  const chosen = { level: 0, extent: 0 };
  const choose = (which: keyof typeof chosen) => (position: number) => {
    chosen[which] = position;
    const level = levels[chosen.level];
    const map = chosen.extent === 0 ? level.firstFill : level.whole;
    const rows =
      map.arrays.length === 1 ? map.arrays : [{ array: "All arrays", ...map.total }, ...map.arrays];
    fill(drawing, heatMap(level, rows), note([extentOf(level, map), ...caveats].join(" ")));
    const cells = map.total.cells.map((_, cell) => [
      setsOfCell(level, cell).label,
      ...rows.map((row) => count(row.cells[cell])),
    ]);
    fill(figures, table("Misses by set", ["Set", ...rows.map(({ array }) => array)], cells));
  };
  return [
    figure(
      "A line can be kept in only one set: an even, faint row uses the whole cache, while a few strong cells mean that lines fight over those sets.",
      element(
        "p",
        { class: "controls" },
        chooser(
          "Level",
          levels.map(({ level }) => level),
          choose("level"),
        ),
        chooser("Misses", ["enough to fill the level once", "all that were simulated"], choose("extent")),
      ),
      drawing,
    ),
    disclosure("Figures", figures),
  ];
}
