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

/** One line for each label that has a text. */
export const notes = (texts: Readonly<Record<string, string | undefined>>): string =>
  Object.entries(texts)
    .flatMap(([label, text]) => (text ? `**${label}:** ${text}` : []))
    .join("  \n");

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

export function describeReference({ nest, reference }: NestedReference, machine: Machine): string {
  const { text, access, accesses, stride, lineUse, evictedBy, obstacles } = reference;
  const heading = `${code(text)} is ${ACCESSES[access]}: ${counted(accesses, "access", "accesses")} (${methodLabel(nest)})`;
  const evictors = evictedBy.map(
    ({ text, line, share }) => `${code(text)} on line ${line} (${percent(share, 1)})`,
  );
  return [
    heading,
    levelTable(reference),
    notes({
      Why: accesses > 0 ? causeInWords(reference) : undefined,
      Stride: stride ? `${count(stride.bytes)} B for each step of ${code(stride.loop)}` : "not constant",
      "Line use": lineUse && lineUseText(lineUse),
    }),
    ...(lineUse ? [linePicture(lineUse)] : []),
    notes({
      "Evicted by": evictors.join(", "),
      Data: fitInWords(nest, machine),
      Pages: pageSpreadInWords(nest, machine),
      Assumptions: sentences(nest.assumptions),
      Obstacles: obstaclesText(obstacles),
    }),
  ].join("\n\n");
}
