import type { AnalyzedNestReport, Machine, ReferenceReport } from "../../analysis";
import { count, counted, methodLabel, percent } from "../figures";
import { code, prose } from "../markdown";
import { fitInWords, pageSpreadInWords } from "./fit";
import { causeInWords, levelTable } from "./levels";
import { linePicture } from "./picture";

export interface NestedReference {
  readonly nest: AnalyzedNestReport;
  readonly reference: ReferenceReport;
}

const ACCESSES = { read: "read", write: "written", update: "read and written" };

const LINE_BREAK = "  \n";

/** Each label that has a text. */
export const notes = (texts: Readonly<Record<string, string | undefined>>, separator = LINE_BREAK): string =>
  Object.entries(texts)
    .flatMap(([label, text]) => (text ? `**${label}:** ${text}` : []))
    .join(separator);

export const sentences = (texts: readonly string[]): string => [...new Set(texts)].map(prose).join(" ");

/** One dependence often bars several fixes. */
function obstaclesText(obstacles: readonly string[]): string {
  const reasonOf = (obstacle = ""): string | undefined => /, because .*/.exec(obstacle)?.[0];
  return sentences(
    obstacles.map((obstacle, at) => {
      const reason = reasonOf(obstacle);
      const isRepeated = reason && reason === reasonOf(obstacles[at - 1]);
      return isRepeated ? obstacle.replace(reason, ", for the same reason.") : obstacle;
    }),
  );
}

function lineUseText({ usedBytes, lineBytes }: NonNullable<ReferenceReport["lineUse"]>): string {
  return `${usedBytes} of every ${lineBytes} bytes fetched (${percent(usedBytes, lineBytes)})`;
}

function evictorsText({ evictedBy, text, line }: ReferenceReport): string {
  const nameOf = (other: (typeof evictedBy)[number]): string =>
    other.text === text && other.line === line ? "itself" : `${code(other.text)} on line ${other.line}`;
  return evictedBy.map((other) => `${nameOf(other)} (${percent(other.share, 1)})`).join(", ");
}

/** Words and the picture come first, as an editor shows only the top of a tall hover. */
export function describeReference({ nest, reference }: NestedReference, machine: Machine): string {
  const { text, access, accesses, stride, lineUse, obstacles } = reference;
  const strideText = stride
    ? `${count(stride.bytes)} B for each step of ${code(stride.loop)}`
    : "not constant";
  const opening = [
    `${code(text)} is ${ACCESSES[access]}: ${counted(accesses, "access", "accesses")} (${methodLabel(nest)})`,
    notes({ Why: accesses > 0 ? causeInWords(reference) : undefined }),
    notes({ "Line use": lineUse && lineUseText(lineUse), Stride: strideText }, " · "),
  ];
  const closing = [
    notes({ "Evicted by": evictorsText(reference), Data: fitInWords(nest, machine) }, " · "),
    notes({
      Pages: pageSpreadInWords(nest, machine),
      Assumptions: sentences(nest.assumptions),
      Obstacles: obstaclesText(obstacles),
    }),
  ];
  const lines = (texts: readonly string[]): string => texts.filter(Boolean).join(LINE_BREAK);
  return [
    lines(opening),
    ...(lineUse ? [linePicture(lineUse)] : []),
    levelTable(reference),
    lines(closing),
  ].join("\n\n");
}
