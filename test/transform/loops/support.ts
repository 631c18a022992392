import { applyEdits } from "../../../server/src/program/span";
import { read } from "../consider";

/** What a transform says of the nests in the routine `kernel`; a rewrite comes with the edited text. */
export async function verdictsOf(transforms, path, text, evidence = undefined) {
  const program = await read(path, text);
  const routine = program.routines.find(({ name }) => name === "kernel");
  return routine.body
    .filter(({ kind }) => kind === "loop")
    .flatMap((nest) => transforms.flatMap((each) => each.consider({ program, routine, nest, evidence })))
    .map((each) => (each.kind === "rewrite" ? { ...each, fixed: applyEdits(text, each.edits) } : each));
}

/** The first rewrite in a few words, or else the first refusal: "safe", "if ...", the reason, or "nothing". */
export function gistOf(verdicts) {
  const rewrite = verdicts.find(({ kind }) => kind === "rewrite");
  if (!rewrite) return verdicts[0]?.reason ?? "nothing";
  return rewrite.conditions.length ? `if ${rewrite.conditions.map(({ text }) => text).join("; ")}` : "safe";
}

/** The two texts in a diff whose lines begin with `-`, `+` or a blank. */
export function sidesOf(diff, newline = "\n") {
  const side = (other) =>
    diff
      .split("\n")
      .slice(1, -1)
      .flatMap((line) => (line.startsWith(other) ? [] : line.slice(1) + newline))
      .join("");
  return { before: side("+"), after: side("-") };
}

/** A cache with so many ways, in which every reference suffers conflicts. */
export const crowded = (ways) => ({
  levels: [{ bytes: 32768, ways, lineBytes: 64 }],
  tripsOf: () => 1000,
  behaviourOf: () => ({
    accesses: 1000,
    usedShare: 1 / 8,
    misses: [{ all: 1000, capacity: 0, conflict: 875 }],
    strideIn: () => 8,
  }),
});
