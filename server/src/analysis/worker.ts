// The entry point of the pool's threads.
import { resolve } from "node:path";
import { workerData } from "node:worker_threads";
import { worker } from "workerpool";
import { Cancelled, InputError } from "../runtime/errors";
import { adoptEngineModule } from "../runtime/webassembly";
import { analyze, readIncluded } from "./index";
import type { Job, Outcome } from "./pool";

async function run({ source, options, openFiles }: Job, cancelled: Int32Array): Promise<Outcome> {
  const includes = new Set<string>();
  const checkpoint = (): void => {
    if (Atomics.load(cancelled, 0)) throw new Cancelled();
  };
  const readFile = (path: string): string | undefined => {
    const absolute = resolve(path);
    includes.add(absolute);
    return openFiles?.get(absolute) ?? readIncluded(absolute);
  };
  try {
    checkpoint();
    return { status: "done", report: await analyze(source, options, { checkpoint, readFile }), includes };
  } catch (error) {
    if (error instanceof Cancelled) return { status: "cancelled" };
    if (error instanceof InputError) return { status: "failed", reason: error.message };
    // The parser's or the engine's memory may now be corrupt. Thrown outside the promise, the error
    // ends this thread, and the pool reports it and starts another.
    return new Promise(() =>
      setImmediate(() => {
        throw error;
      }),
    );
  }
}

adoptEngineModule(workerData.engine);
worker({ run });
