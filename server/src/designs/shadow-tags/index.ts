import { defineDesign } from "../design";
import { ShadowTagSystem } from "./model";
import { parameters } from "./parameters";

const WITHOUT_SHADOW = { probeFilter: false, localOwnership: false, noticeSuppression: false };

export const shadowTags = defineDesign({
  name: "shadow-tags",
  summary: "A victim L3 that copies the tags of the private L2s, to filter probes and grant ownership",
  paper: "Srinivasan and Walker 2017",
  ships: true,
  level: "L3",
  multicore: true,
  parameters,
  create: (values, load) => new ShadowTagSystem(values, load),
  baseline: {
    label: "the same victim L3, with broadcast probes",
    create: (values, load) => new ShadowTagSystem({ ...values, ...WITHOUT_SHADOW }, load),
  },
});
