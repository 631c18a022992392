import type { Loop } from "../../program/program";
import type { Edit } from "../../program/span";
import { allOf } from "../dependence/legality";
import { Region } from "../dependence/region";
import { loopsIn } from "../dependence/syntax";
import { lineStart } from "../edit/lines";
import { nameSupply } from "../edit/names";
import { surround } from "../edit/surround";
import { bandsIn } from "../interchange/band";
import { type Written, isWritten, obstacleToMoving } from "../interchange/controls";
import { judgeOrders } from "../interchange/legality";
import type { Subject, Transform, Verdict } from "../transform";
import { hullOf } from "./hull";
import { type Shape, promisingShapes } from "./sizes";
import {
  type Strip,
  declareStrips,
  isStripMined,
  loopLines,
  narrow,
  obstacleToSurrounding,
  sharesEnd,
  stripOf,
} from "./strip";

const MOST_REWRITES = 3;

/** Runs nested loops tile by tile, so that data is used again while it is still cached. */
export const tile: Transform = {
  name: "tile",
  consider(subject) {
    const verdicts = bandsIn([subject.nest])
      .filter(({ loops, enclosing }) => !isStripMined([...enclosing, ...loopsIn([loops[0]])]))
      .flatMap(({ loops, enclosing }) =>
        [3, 2]
          .filter((depth) => depth <= loops.length)
          .flatMap((depth) =>
            considerBand(subject, loops.slice(-depth), [...enclosing, ...loops.slice(0, -depth)]),
          ),
      );
    const rewrites = verdicts.filter((each) => each.kind === "rewrite");
    return rewrites.length > 0 ? rewrites.slice(0, MOST_REWRITES) : verdicts.slice(-1);
  },
};

function considerBand(
  { program, routine, evidence }: Subject,
  loops: readonly Loop[],
  enclosing: readonly Loop[],
): Verdict[] {
  if (!evidence || !loops.every(isWritten)) return [];
  const region = new Region(program, routine, [loops[0]]);
  const shapes = promisingShapes(evidence, loops, region.accesses);
  if (shapes.length === 0) return [];
  const judge = judgeOrders(region, loops);
  const scope = loops[0].span;
  return shapes.map((shape): Verdict => {
    const cut = loops.filter((_, at) => shape[at]);
    const names = cut
      .map(({ index }) => `\`${index.name}\``)
      .join(", ")
      .replace(/, (?!.*,)/, " and ");
    const refuse = (obstacle: string): Verdict => {
      return {
        kind: "refusal",
        transform: "tile",
        reason: `Tiling ${names} is not offered, because ${obstacle}.`,
        scope,
      };
    };
    // Tiles keep every dependence that each cut loop would keep as the outermost.
    const legality = allOf(
      cut.map((loop) => () => judge([loop, ...loops.filter((other) => other !== loop)])),
    );
    if (!legality.conditions) return refuse(legality.obstacle);
    const edits = editsFor(region, loops, enclosing, shape);
    if (typeof edits === "string") return refuse(edits);
    const what = `${names} by ${shape.filter(Boolean).join(" x ")}`;
    const { conditions } = legality;
    return {
      kind: "rewrite",
      transform: "tile",
      title: `Tile ${what}`,
      gerund: `Tiling ${what}`,
      conditions,
      edits,
      scope,
    };
  });
}

function editsFor(
  { program, routine }: Region,
  loops: readonly Written[],
  enclosing: readonly Loop[],
  shape: Shape,
): Edit[] | string {
  const [outermost] = loops;
  const obstacle =
    obstacleToMoving(program, routine, loops) ?? obstacleToSurrounding(program, outermost, enclosing);
  if (obstacle) return obstacle;
  const lines = new Set(loops.map(({ syntax }) => lineStart(program.text, syntax.control.start)));
  if (program.language !== "c" && lines.size < loops.length) return "the loops start on one line";
  const fresh = nameSupply(program, routine);
  const strips: Strip[] = [];
  for (const [at, loop] of loops.entries()) {
    const trips = shape[at];
    if (!trips) continue;
    const hull = hullOf(program, routine, loop, loops, strips);
    if (!hull) return `the tiles of \`${loop.index.name}\` have no plain bounds`;
    const strip = stripOf(program, loop, trips, fresh, hull);
    if (typeof strip === "string") return strip;
    strips.push(strip);
  }
  const declarations = declareStrips(program, routine, strips);
  if (typeof declarations === "string") return declarations;

  const { header, body, label } = outermost.syntax;
  const { open, close } = loopLines(
    program,
    outermost,
    strips.map(({ control }) => control),
    {
      braces: /^[ \t]*\{/.test(program.text.slice(header.end, body.end)),
      label: sharesEnd(outermost, [...enclosing, ...loops.slice(1)]) ? label : "",
    },
  );
  const inside = (indent: string): Edit[] => strips.map((strip) => narrow(program, strip, indent));
  return [
    ...declarations,
    surround(program, outermost, { before: open, after: close, depth: strips.length, inside }),
  ];
}
