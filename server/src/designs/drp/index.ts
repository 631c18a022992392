import { defineDesign } from "../design";
import { compile } from "./compiler";
import { Execution } from "./execution";
import { Hardware } from "./hardware";
import { compilerNotes, outcomeNotes } from "./notes";
import { PARAMETERS } from "./settings";

const NO_NEST =
  "A trace or a mix has no loop nest to compile, so nothing is relocated and this is the plain cache.";

export const drp = defineDesign({
  name: "drp",
  summary: "A unit gathers a loop's strided reads into packed buffers in the cache, ahead of their use",
  paper: "Yamada 1995",
  level: "L1",
  parameters: PARAMETERS,
  baseline: {
    label: "the same cache, loops as written",
    create: (settings, { sites }) => new Hardware(settings, sites),
  },

  create(settings, { sites }) {
    const hardware = new Hardware(settings, sites);
    return {
      access: (address, bytes, write, site) => hardware.access(address, bytes, write, site),
      finish: () => ({ ...hardware.finish(), notes: [NO_NEST] }),
    };
  },

  runFunction(settings, subject) {
    const relocations = compile(subject, settings);
    const hardware = new Hardware(settings, subject.plan.sites.length);
    const execution = new Execution(subject, relocations, hardware);
    execution.run();
    const own = hardware.finish();
    const reached = relocations.filter(({ inner }) => execution.reached.has(inner));
    return {
      ...own,
      counters: { ...own.counters, relocatedReads: execution.relocatedReads },
      notes: [...compilerNotes(subject, reached), ...outcomeNotes(own, settings)],
    };
  },
});
