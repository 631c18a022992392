import { defineDesign } from "../design";
import { LargeL2 } from "./model";
import { parameters, type Values } from "./parameters";

const directMapped = (values: Values): Values => ({
  ...values,
  L2: { ...values.L2, ways: 1 },
  replacement: "random",
  inclusion: "none",
  lookup: "traditional",
});

export const largeL2 = defineDesign({
  name: "large-l2",
  summary: "A multi-megabyte L2, with a choice of replacement, cheap tag lookups and inclusion",
  paper: "Kessler 1991",
  level: "L2",
  parameters,
  create: (values, load) => new LargeL2(values, load, directMapped(values)),
  baseline: {
    label: "direct-mapped L2, no inclusion",
    create: (values, load) => new LargeL2(directMapped(values), load),
  },
});
