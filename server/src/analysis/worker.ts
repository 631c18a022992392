// The entry point of the pool's threads.
import { resolve } from "node:path";
import { type MessagePort, workerData } from "node:worker_threads";
import { worker } from "workerpool";
import { Cancelled, InputError } from "../runtime/errors";
import { adoptEngineModule } from "../runtime/webassembly";
import { type AnalysisHooks, analyze, readIncluded } from "./index";
import { Memory } from "./memory";
import type { Job, Notice, Outcome } from "./pool";
import { type Errand, type Helpers, type RoundScores, runErrand } from "./trials";
import { openWorkbench } from "./workbench";

/** Progress is passed on in steps of this share. */
const PROGRESS_STEP = 0.002;

const memory = new Memory();

function hooksFor(
  { openFiles, focus, showsNothing, remember, revision }: Job,
  cancelled: Int32Array,
  includes?: Set<string>,
): AnalysisHooks {
  return {
    focus,
    showsNothing,
    revision,
    memory: remember ? memory : undefined,
    checkpoint() {
      if (Atomics.load(cancelled, 0)) throw new Cancelled();
    },
    readFile(path) {
      const absolute = resolve(path);
      includes?.add(absolute);
      return openFiles?.get(absolute) ?? readIncluded(absolute);
    },
  };
}

/**
 * After an unexpected error the parser's or the engine's memory may be corrupt. Thrown outside the promise,
 * the error ends this thread, and the pool reports it and starts another.
 */
function crash(error: unknown): Promise<never> {
  return new Promise(() =>
    setImmediate(() => {
      throw error;
    }),
  );
}

function helpersBehind(port: MessagePort): Helpers {
  const answers: ((scores: RoundScores) => void)[] = [];
  port.on("message", ([id, scores]: [number, RoundScores]) => answers[id](scores));
  return (errand) => {
    port.postMessage({ errand, id: answers.length } satisfies Notice);
    const answer = new Promise<RoundScores>((settle) => answers.push(settle));
    return () => answer;
  };
}

function progressTo(port: MessagePort): AnalysisHooks["onProgress"] {
  let told = 0;
  return (progress) => {
    if (Math.abs(progress.share - told) < PROGRESS_STEP) return;
    told = progress.share;
    port.postMessage({ progress } satisfies Notice);
  };
}

async function run(
  job: Job,
  wanted: { readonly partials: boolean; readonly progress: boolean },
  port: MessagePort,
  cancelled: Int32Array,
): Promise<Outcome> {
  const includes = new Set<string>();
  let searched = false;
  const hooks: AnalysisHooks = {
    ...hooksFor(job, cancelled, includes),
    onSearch: () => (searched = true),
    helpers: helpersBehind(port),
    onPartial: wanted.partials ? (partial) => port.postMessage({ partial } satisfies Notice) : undefined,
    onProgress: wanted.progress ? progressTo(port) : undefined,
  };
  try {
    const report = await analyze(job.source, job.options, hooks);
    return { status: "done", report, includes, searched };
  } catch (error) {
    if (error instanceof Cancelled) return { status: "cancelled" };
    return error instanceof InputError ? { status: "failed", reason: error.message } : crash(error);
  }
}

async function help(job: Job, errand: Errand, cancelled: Int32Array): Promise<RoundScores> {
  try {
    return runErrand(errand, await openWorkbench(job.source, job.options, hooksFor(job, cancelled)));
  } catch (error) {
    return error instanceof Cancelled ? new Map() : crash(error);
  }
}

adoptEngineModule(workerData.engine);
worker({ run, help });
