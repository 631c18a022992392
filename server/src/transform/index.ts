import { distribute } from "./distribute";
import { pushesCodeOut } from "./edit/columns";
import { fuse } from "./fuse";
import { interchange } from "./interchange";
import { precollect } from "./precollect";
import { tile } from "./tile";
import { pad } from "./pad";
import { splitStruct } from "./split-struct";
import type { Subject, Transform, Verdict } from "./transform";

function withinColumns({ program }: Subject, verdict: Verdict): Verdict {
  if (verdict.kind === "refusal" || !pushesCodeOut(program, verdict.edits)) return verdict;
  const { transform, gerund, scope } = verdict;
  return {
    kind: "refusal",
    transform,
    reason: `${gerund} is not offered, because a line would pass the last column.`,
    scope,
  };
}

export const TRANSFORMS: readonly Transform[] = [
  interchange,
  fuse,
  distribute,
  tile,
  pad,
  splitStruct,
  precollect,
].map((transform) => ({
  name: transform.name,
  consider: (subject) => transform.consider(subject).map((verdict) => withinColumns(subject, verdict)),
}));
