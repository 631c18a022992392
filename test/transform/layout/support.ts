import { applyEdits } from "../../../server/src/program/span";
import { TRANSFORMS } from "../../../server/src/transform";
import { read } from "../consider";

/** Says that every reference misses through conflicts, and uses an eighth of its lines. */
const evidence = {
  levels: [{ bytes: 32768, ways: 8, lineBytes: 64 }],
  tripsOf: () => 512,
  behaviourOf: () => ({
    accesses: 1000,
    usedShare: 1 / 8,
    misses: [{ all: 1000, capacity: 0, conflict: 875 }],
    strideIn: () => undefined,
  }),
};

/** What a transform says of the first nest in `kernel`: its last rewrite, or else its refusal. */
export async function outcome(name, path, text) {
  const program = await read(path, text);
  const routine = program.routines.find((each) => each.name === "kernel");
  const nest = routine.body.find(({ syntax }) => syntax?.kind === "written");
  const verdicts = TRANSFORMS.find((each) => each.name === name).consider({
    program,
    routine,
    nest,
    evidence,
  });
  const rewrite = verdicts.findLast(({ kind }) => kind === "rewrite");
  if (!rewrite) return { refusal: verdicts[0]?.reason };
  return { fixed: applyEdits(text, rewrite.edits), conditions: rewrite.conditions.map(({ text }) => text) };
}

/** Marked-up text has `«old→new»` at each edit. */
export const before = (marked) => marked.replace(/«([^→]*)→[^»]*»/g, "$1");
export const after = (marked) => marked.replace(/«[^→]*→([^»]*)»/g, "$1");
