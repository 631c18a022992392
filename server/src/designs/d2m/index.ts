import { type Baseline, defineDesign, type Design } from "../design";
import { DirectoryHierarchy } from "./baseline";
import { DirectToMaster } from "./model";
import { parameters } from "./parameters";

type Switch = "nearSide" | "replication" | "scrambling";

const baseline: Baseline<typeof parameters> = {
  label: "tagged caches with a directory",
  create: (values, load) => new DirectoryHierarchy(values, load),
};

function variant(name: string, summary: string, switchedOn: readonly Switch[]): Design<typeof parameters> {
  const own = { ...parameters };
  for (const each of switchedOn) own[each] = { ...own[each], default: "on" };
  return defineDesign({
    name,
    summary,
    paper: "Sembrant et al. 2017",
    level: "L1",
    multicore: true,
    parameters: own,
    create: (values, load) => new DirectToMaster(values, load),
    baseline,
  });
}

export const d2mDesigns = [
  variant("d2m", "Caches without tags: metadata for each region points straight at the data", []),
  variant("d2m-ns", "D2M with a slice of the last-level cache beside each core", ["nearSide"]),
  variant("d2m-ns-r", "D2M with near-side slices, replication and a scrambled index", [
    "nearSide",
    "replication",
    "scrambling",
  ]),
];
