// The entry point of the threads that work on demand.
import { resolve } from "node:path";
import { type MessagePort, workerData } from "node:worker_threads";
import { worker } from "workerpool";
import { readIncluded } from "../../analysis";
import { Cancelled, InputError } from "../../runtime/errors";
import { adoptEngineModule } from "../../runtime/webassembly";
import type { Answer, Demand } from "./index";
import { type TaskName, TASKS } from "./tasks";

/** Progress is passed on in steps of this share. */
const PROGRESS_STEP = 0.01;

async function run(
  name: TaskName,
  demand: Demand,
  port: MessagePort,
  cancelled: Int32Array,
): Promise<Answer<unknown>> {
  const { source, options, openFiles, revision } = demand;
  let told = 0;
  try {
    const value = await TASKS[name](source, options, {
      revision,
      readFile: (path) => openFiles?.get(resolve(path)) ?? readIncluded(path),
      checkpoint() {
        if (Atomics.load(cancelled, 0)) throw new Cancelled();
      },
      onProgress(share) {
        if (share - told >= PROGRESS_STEP) port.postMessage((told = share));
      },
    });
    return { status: "done", value };
  } catch (error) {
    if (error instanceof Cancelled) return { status: "cancelled" };
    if (error instanceof InputError) return { status: "failed", reason: error.message };
    throw error;
  }
}

adoptEngineModule(workerData.engine);
worker({ run });
