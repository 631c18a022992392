import { readerFor } from "../../server/src/frontend";
import { languageOf } from "../../server/src/frontend/language";
import { applyEdits } from "../../server/src/program/span";
import { TRANSFORMS } from "../../server/src/transform";

export async function read(path, text) {
  const language = languageOf(path);
  const reader = await readerFor(language);
  return reader(text, { path, language, includePaths: [], defines: [], readFile: () => undefined });
}

const nestsIn = (body) =>
  body.flatMap((each) => (each.kind === "loop" ? [each] : each.kind === "branch" ? nestsIn(each.then) : []));

/** What interchange says of the nests in the routine `kernel`; a rewrite comes with the edited text. */
export async function consider(path, text) {
  const program = await read(path, text);
  const routine = program.routines.find(({ name }) => name === "kernel");
  const interchange = TRANSFORMS.find(({ name }) => name === "interchange");
  return nestsIn(routine.body)
    .flatMap((nest) => interchange.consider({ program, routine, nest }))
    .map((verdict) =>
      verdict.kind === "rewrite" ? { ...verdict, fixed: applyEdits(text, verdict.edits) } : verdict,
    );
}

/** The best verdict in a few words: "safe", "if ...", the refusal, or "nothing". */
export async function gist(path, text) {
  const [best] = await consider(path, text);
  if (!best) return "nothing";
  if (best.kind === "refusal") return best.reason;
  return best.conditions.length ? `if ${best.conditions.map((each) => each.text).join("; ")}` : "safe";
}
