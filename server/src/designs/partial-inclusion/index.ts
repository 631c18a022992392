import { defineDesign, type Load, type Model } from "../design";
import { choiceParameter } from "../parameters";
import { Hierarchy } from "./hierarchy";
import { MACHINE, type MachineValues } from "./settings";

const baseline = {
  label: "inclusive L2",
  create: (values: MachineValues, load: Load): Model =>
    new Hierarchy(values, { isInclusive: true, keepsRecords: true, stateArray: "single" }, load),
};

const FAMILY = { paper: "Reed 2015", level: "L2", multicore: true, baseline };

export const thinL2 = defineDesign({
  ...FAMILY,
  name: "thin-l2",
  summary: "A partially inclusive L2 that knows nothing of its L1s, and snoops them when in doubt",
  parameters: MACHINE,
  create: (values, load) =>
    new Hierarchy(values, { isInclusive: false, keepsRecords: false, stateArray: "single" }, load),
});

const WITH_RECORDS = {
  ...MACHINE,
  stateArray: choiceParameter(
    "single",
    "One array of states and records, one with two ports, or an array for each; only second passes change",
    ["single", "dual-ported", "separate"],
  ),
};

export const wideL2 = defineDesign({
  ...FAMILY,
  name: "wide-l2",
  summary: "A partially inclusive L2 whose lines record their copies in the L1s, to spare snoops",
  parameters: WITH_RECORDS,
  create: (values, load) =>
    new Hierarchy(values, { isInclusive: false, keepsRecords: true, stateArray: values.stateArray }, load),
});
