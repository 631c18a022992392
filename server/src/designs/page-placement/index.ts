import { type Baseline, defineDesign } from "../design";
import { coloringParameters, hierarchicalParameters, parameters } from "./parameters";
import { PhysicalModel } from "./physical-model";
import { bestBinPolicy, coloringPolicy, hierarchicalPolicy, hoppingPolicy, randomPolicy } from "./policies";
import { VirtualModel } from "./virtual-model";

const family = { paper: "Kessler 1991", level: "L2" };

const randomPlacement: Baseline<typeof parameters> = {
  label: "random placement",
  create: (values, load) => new PhysicalModel(values, load, randomPolicy),
};

export const pageRandom = defineDesign({
  ...family,
  name: "page-random",
  summary: "A physically indexed L2, where a page gets whichever frame is oldest",
  ships: true,
  parameters,
  create: randomPlacement.create,
  baseline: { label: "virtual index", create: (values, load) => new VirtualModel(values, load) },
});

export const pageColoring = defineDesign({
  ...family,
  name: "page-coloring",
  summary: "A page gets a frame in the bin that its virtual address would index",
  ships: true,
  parameters: coloringParameters,
  create: (values, load) => new PhysicalModel(values, load, coloringPolicy(values.hashed)),
  baseline: randomPlacement,
});

export const binHopping = defineDesign({
  ...family,
  name: "bin-hopping",
  summary: "Pages that are mapped one after another get frames in successive bins",
  parameters,
  create: (values, load) => new PhysicalModel(values, load, hoppingPolicy),
  baseline: randomPlacement,
});

export const bestBin = defineDesign({
  ...family,
  name: "best-bin",
  summary: "A page gets a frame in the bin that its address space has used least",
  parameters,
  create: (values, load) => new PhysicalModel(values, load, bestBinPolicy),
  baseline: randomPlacement,
});

export const hierarchical = defineDesign({
  ...family,
  name: "hierarchical",
  summary: "A walk down a tree of bins evens out the pages for every cache size at once",
  parameters: hierarchicalParameters,
  create: (values, load) => new PhysicalModel(values, load, hierarchicalPolicy(values.bestBinLevels)),
  baseline: randomPlacement,
});
