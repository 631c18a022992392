import type { Outline } from "../../data";
import { bullets, type Child, code, element, note, prose } from "../dom";
import { type Host, link } from "../host";
import { count, missCount, share, size } from "../numbers";

function levelTiles({ machine, levels, accesses }: Outline): HTMLElement {
  const tiles = machine.levels.map(({ name }) =>
    element(
      "li",
      {},
      element("strong", {}, share(levels[name].misses, accesses)),
      element("span", {}, `miss ${name}`),
      element("span", { class: "note" }, missCount(levels[name])),
    ),
  );
  return element("ul", { class: "tiles" }, ...tiles);
}

export function summarySection(outline: Outline, host: Host): Child[] {
  const { summary, machine, levels, accesses, findings, assumptions } = outline;
  const isExact = Object.values(levels).every(({ low, high }) => low === high);
  const answers = [
    [summary.severity === "none" ? "Verdict" : "What is wrong", summary.what],
    ["Why", summary.why],
    ["What to do", summary.remedy],
  ];
  const sizes = machine.levels.map(({ name, bytes }) => `${name} ${size(bytes)}`);
  const accuracy = isExact ? "The counts are exact." : "± gives the 90% interval of an estimate.";
  return [
    element("h1", {}, "Loop nest in ", code(outline.function)),
    element("p", { class: "place" }, link(host, outline, `${outline.path}:${outline.line}`)),
    element(
      "dl",
      { class: `summary ${summary.severity}` },
      ...answers.flatMap(([term, answer]) => [element("dt", {}, term), element("dd", {}, ...prose(answer))]),
    ),
    levelTiles(outline),
    note(
      [
        `Of ${count(accesses)} accesses on the machine \`${machine.name}\` (${sizes.join(", ")}). An access that misses a level waits for the next, slower one.`,
        accuracy,
        ...assumptions,
      ].join(" "),
    ),
    bullets(
      findings.map((finding) => [
        element("span", { class: `badge ${finding.severity}` }, finding.severity),
        " ",
        link(host, finding, `Line ${finding.line}`),
        ": ",
        ...prose(finding.message),
        element("span", { class: "note" }, ` [${finding.rule}]`),
      ]),
    ),
  ];
}
