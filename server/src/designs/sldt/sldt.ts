import { type Baseline, defineDesign, type Load, type Measurements, type Model } from "../design";
import type { FetchingCache } from "./fetching-cache";
import { levelOf, sizesOf } from "./levels";
import { notesOf } from "./notes";
import { parameters, type Settings, type Values } from "./settings";
import { SmallFetches } from "./small-fetches";

type Counters = Record<string, number>;

const fetchesOf = (level: Counters): number => level.smallFetches + level.largeFetches;

const trafficOf = (level: Counters): number =>
  level.bytesFetched + level.bytesWrittenBack + level.bytesWrittenThrough;

const ofL2 = <Value>(named: Record<string, Value>): Record<string, Value> =>
  Object.fromEntries(
    Object.entries(named).map(([name, value]) => [`l2${name[0].toUpperCase()}${name.slice(1)}`, value]),
  );

function measure(values: Values, l1: FetchingCache, l2: FetchingCache): Measurements {
  const [near, far] = [l1.finish(), l2.finish()];
  const { misses, ...counters } = near;
  return {
    misses,
    bytes: trafficOf(near),
    stallCycles:
      fetchesOf(near) * values.l2Latency +
      fetchesOf(far) * values.memoryLatency +
      (trafficOf(near) + trafficOf(far)) / values.busBytes,
    levels: { L1: { misses }, L2: { misses: far.misses } },
    counters: { ...counters, storeMisses: misses - fetchesOf(near), ...ofL2(far) },
    bySite: { ...l1.tally.bySite(), ...ofL2(l2.tally.bySite()) },
  };
}

function create(values: Values, { sites }: Load): Model {
  const l2 = levelOf(values, "L2", values.l2Fetch, { sites });
  const l1 = levelOf(values, "L1", values.l1Fetch, { sites, lower: l2 });
  // The baseline shows what large fetches alone would do, and this what small ones would.
  const small = new SmallFetches(
    { ...values.L1, lineBytes: sizesOf(values, "L1").small },
    values.writeAllocate,
  );
  return {
    access(address, bytes, write, site) {
      l1.access(address, bytes, write, site);
      small.access(address, bytes, write);
    },
    finish() {
      const measured = measure(values, l1, l2);
      return {
        ...measured,
        counters: {
          ...measured.counters,
          alwaysSmallMisses: small.misses,
          alwaysSmallBytes: small.bytes,
        },
        notes: notesOf(values, measured.counters),
      };
    },
  };
}

const baseline: Baseline<Settings> = {
  label: "fixed lines",
  create(values, { sites }) {
    const l2 = levelOf(values, "L2", "fixed", { sites });
    const l1 = levelOf(values, "L1", "fixed", { sites, lower: l2 });
    return {
      access: (address, bytes, write, site) => l1.access(address, bytes, write, site),
      finish() {
        const measured = measure(values, l1, l2);
        return { ...measured, bySite: { ...measured.bySite, linesUsedOnce: l1.tally.linesWith(1) } };
      },
    };
  },
};

const common = { paper: "Johnson 1997", level: "L1", create, baseline };

export const sldt = defineDesign({
  ...common,
  name: "sldt",
  summary: "Short lines, and a fetch size learnt for each kilobyte of memory",
  parameters,
});

export const sldtMat = defineDesign({
  ...common,
  name: "sldt-mat",
  summary: "The same with a bounded table, whose access counters send seldom-used data past the cache",
  parameters: {
    ...parameters,
    matEntries: { ...parameters.matEntries, default: "1024" },
    bypass: { ...parameters.bypass, default: "on" },
  },
});
