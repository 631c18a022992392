import type { Baseline, Measurements, Model } from "../designs/design";
import { count } from "../runtime/numbers";
import { InputError } from "../runtime/errors";
import type { Comparison, DesignResult, Figures } from "./comparison";
import { type DesignChoice, type Entrant, entrantsOf } from "./entrants";
import { feed, takeData } from "./feed";
import type { Workload } from "./workload";

export interface CompareOptions extends DesignChoice {
  /** Only the first so many data accesses are simulated. All if absent. */
  readonly mostAccesses?: number;
  /** Called every few milliseconds. It throws to abandon the comparison. */
  readonly checkpoint?: () => void;
  /** Told the share done, where the length of the workload is known. */
  readonly onProgress?: (share: number) => void;
}

/** One model's way through a workload. A refusal, such as a limit that is passed, ends only this run. */
class Run {
  model?: Model;
  measurements?: Measurements;
  refusal?: string;

  attempt(step: () => void): void {
    try {
      if (this.refusal === undefined) step();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      [this.refusal, this.model] = [error.message, undefined];
    }
  }
}

interface Pair extends Entrant {
  readonly workload: Workload;
  readonly own: Run;
  readonly baseline: Run;
}

function pairsOf(entrants: readonly Entrant[], whole: Workload): Pair[] {
  const shared: { maker: Baseline; workload: Workload; key: string; run: Run }[] = [];
  return entrants.map((entrant) => {
    const { design, values } = entrant;
    const workload = design.multicore ? whole : (whole.serial ?? whole);
    const load = { cores: workload.cores, sites: workload.sites };
    const started = (maker: Pick<Baseline, "create">): Run => {
      const run = new Run();
      run.attempt(() => (run.model = maker.create(values, load)));
      return run;
    };
    const key = JSON.stringify(values);
    const baseline =
      shared.find((each) => each.maker === design.baseline && each.workload === workload && each.key === key)
        ?.run ?? started(design.baseline);
    shared.push({ maker: design.baseline, workload, key, run: baseline });
    return {
      ...entrant,
      workload,
      baseline,
      own: design.runFunction && workload.subject ? new Run() : started(design),
    };
  });
}

/** All models take each batch in turn, so that a pipe is read once. */
async function runTogether(
  runs: readonly Run[],
  workload: Workload,
  { mostAccesses = Infinity, checkpoint }: CompareOptions,
  onAccesses: (accesses: number) => void,
): Promise<{ accesses: number; isCut: boolean }> {
  let [accesses, isCut] = [0, false];
  for await (const batch of workload.open()) {
    const taken = takeData(batch, mostAccesses - accesses);
    checkpoint?.();
    for (const run of runs) run.attempt(() => run.model && feed(run.model, batch, taken.end));
    onAccesses((accesses += taken.accesses));
    isCut = taken.end < batch.length;
    if (isCut || runs.every((run) => run.refusal !== undefined)) break;
  }
  for (const run of runs) {
    checkpoint?.();
    run.attempt(() => (run.measurements = run.model?.finish()));
    run.model = undefined;
  }
  return { accesses, isCut };
}

/** The read and the write of `a[i] += x` are one reference. */
function referencesOf(bySite: Measurements["bySite"], { references }: Workload): Figures["references"] {
  if (!bySite || !references) return undefined;
  const rows = new Map<string, NonNullable<Figures["references"]>[number]>();
  references.forEach((reference, site) => {
    const key = JSON.stringify(reference);
    const earlier = rows.get(key)?.counters;
    const counters = Object.entries(bySite).map(([name, counts]) => [
      name,
      counts[site] + (earlier?.[name] ?? 0),
    ]);
    rows.set(key, { ...reference, counters: Object.fromEntries(counters) });
  });
  return [...rows.values()];
}

function figuresOf(
  { misses, bytes, stallCycles, levels, counters, bySite }: Measurements,
  workload: Workload,
): Figures {
  return {
    misses,
    bytes,
    stallCycles: Math.round(stallCycles),
    levels,
    counters,
    references: referencesOf(bySite, workload),
  };
}

function resultOf({ design, settings, workload, own, baseline }: Pair): DesignResult[] {
  if (!own.measurements || !baseline.measurements) return [];
  const isCrowded = workload.cores > 1 && !design.multicore;
  return [
    {
      name: design.name,
      paper: design.paper,
      hypothetical: !design.ships,
      level: design.level,
      parameters: settings,
      ...figuresOf(own.measurements, workload),
      notes: [...(isCrowded ? ["The cores share one hierarchy."] : []), ...(own.measurements.notes ?? [])],
      baseline: { label: design.baseline.label, ...figuresOf(baseline.measurements, workload) },
    },
  ];
}

/** Runs a workload through designs, each beside its own baseline. Throws if none can take it. */
export async function compare(workload: Workload, options: CompareOptions = {}): Promise<Comparison> {
  const { mostAccesses = Infinity, checkpoint = () => {}, onProgress } = options;
  const pairs = pairsOf(entrantsOf(options), workload);
  const passes = [...new Set(pairs.map((pair) => pair.workload))];
  const length = Math.min(workload.accesses ?? NaN, mostAccesses);
  let extent = { accesses: 0, isCut: false };
  for (const [done, pass] of passes.entries()) {
    const runs = pairs
      .filter((pair) => pair.workload === pass)
      .flatMap(({ own, baseline }) => [own, baseline]);
    extent = await runTogether([...new Set(runs)], pass, options, (accesses) => {
      if (length > 0) onProgress?.((done + Math.min(accesses / length, 1)) / passes.length);
    });
  }
  for (const {
    design,
    values,
    own,
    workload: { subject },
  } of pairs) {
    if (!subject || !design.runFunction) continue;
    own.attempt(
      () => (own.measurements = design.runFunction!(values, { ...subject, mostAccesses, checkpoint })),
    );
  }

  const designs = pairs.flatMap(resultOf);
  const skipped = pairs.flatMap(({ design: { name }, own, baseline }) => {
    const reason = own.refusal ?? baseline.refusal;
    return reason === undefined ? [] : { name, reason };
  });
  if (designs.length === 0 && skipped.length > 0)
    throw new InputError(`${skipped[0].name}: ${skipped[0].reason}`);
  const { accesses, isCut } = extent;
  const whole = workload.accesses === undefined ? "" : ` of ${count(workload.accesses)}`;
  return {
    workload: workload.name,
    cores: workload.cores,
    accesses,
    ofAccesses: isCut ? workload.accesses : undefined,
    assumptions: [
      ...(isCut ? [`Only the first ${count(accesses)}${whole} accesses are simulated.`] : []),
      ...workload.assumptions,
    ],
    designs,
    skipped,
  };
}
