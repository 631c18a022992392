import type { ByteRange, ReferenceReport } from "../../analysis";
import { preformatted } from "../markdown";

const [OWN, OTHER, UNUSED] = ["█", "▒", "·"];
const USUAL_CELLS = 32;
const ROW_CELLS = 64;

function drawing(cells: readonly string[], caption: string): string {
  const rows = cells.join("").match(new RegExp(`.{1,${ROW_CELLS}}`, "g"))!;
  const framed = rows.map((row) => `[${row}]`);
  const isRoomy = cells.length <= USUAL_CELLS && !cells.includes(OTHER);
  return preformatted(isRoomy ? [`${framed[0]} ${caption}`] : [...framed, caption]);
}

/** One line with its used bytes: in their places where those are known, and otherwise as a bar. */
export function linePicture({
  usedBytes,
  lineBytes,
  sample,
}: NonNullable<ReferenceReport["lineUse"]>): string {
  let cellBytes = Math.max(lineBytes / USUAL_CELLS, 1);
  if (!sample) {
    const length = lineBytes / cellBytes;
    const isWhole = usedBytes >= lineBytes;
    const used = isWhole ? length : Math.min(Math.max(Math.round(usedBytes / cellBytes), 1), length - 1);
    const cells = Array.from({ length }, (_, cell) => (cell < used ? OWN : UNUSED));
    return drawing(cells, isWhole ? `${OWN} used, in every line` : `${OWN} used, on average`);
  }

  const { own, others } = sample;
  const edges = [...own, ...others].flat();
  while (edges.some((edge) => edge % cellBytes !== 0)) cellBytes /= 2;
  const cells = Array<string>(lineBytes / cellBytes).fill(UNUSED);
  const fill = (mark: string, [start, end]: ByteRange): unknown =>
    cells.fill(mark, start / cellBytes, end / cellBytes);
  for (const range of others) fill(OTHER, range);
  for (const range of own) fill(OWN, range);
  const users = others.length > 0 ? `${OWN} used here, ${OTHER} by other references,` : `${OWN} used,`;
  return drawing(cells, `${users} in one line`);
}
