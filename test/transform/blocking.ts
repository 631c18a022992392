import { applyEdits } from "../../server/src/program/span";
import { expressionsOfPlace, statementsIn } from "../../server/src/program/walk";
import { scalarsIn } from "../../server/src/transform/dependence/syntax";
import { read } from "./consider";

/** A cache so small, and misses so many, that tiles and strips are a few iterations long. */
const starved = (bytes) => ({
  levels: [{ bytes, ways: bytes / 16, lineBytes: 16 }],
  tripsOf: () => 64,
  behaviourOf: ({ place, type }) => ({
    accesses: 100,
    usedShare: 0.125,
    misses: [{ all: 100, capacity: 100, conflict: 0 }],
    strideIn({ index }) {
      const moves = (step) => scalarsIn(expressionsOfPlace({ ...place, path: [step] })).includes(index);
      const at = place.path.findIndex(moves);
      const flat = place.path.length === 1 && place.path[0].index?.left?.operator === "*";
      return at < 0 ? 0 : at === place.path.length - 1 && !flat ? type.bytes : 1000;
    },
  }),
});

/** What a transform says of the first nest in `kernel`; a rewrite comes with the edited text. */
export async function verdictsOf(transform, path, text, cacheBytes = 256) {
  const program = await read(path, text);
  const routine = program.routines.find(({ name }) => name === "kernel");
  const nest = statementsIn(routine.body).find(({ kind }) => kind === "loop");
  return transform
    .consider({ program, routine, nest, evidence: starved(cacheBytes) })
    .map((each) => (each.edits ? { ...each, fixed: applyEdits(text, each.edits) } : each));
}

/** The first verdict in a few words: "safe", "if ...", the refusal, or "nothing". */
export async function gistOf(...subject) {
  const [best] = await verdictsOf(...subject);
  if (!best) return "nothing";
  if (best.kind === "refusal") return best.reason;
  return best.conditions.length ? `if ${best.conditions.map((each) => each.text).join("; ")}` : "safe";
}
