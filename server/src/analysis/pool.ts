import { type Pool, pool, TerminateError } from "workerpool";
import { assetPath } from "../runtime/assets";
import { crashReason } from "./index";
import { engineModule } from "../runtime/webassembly";
import type { AnalysisOptions, Source } from "./options";
import type { FileReport } from "./result";

export interface Job {
  readonly source: Source;
  readonly options: AnalysisOptions;
  /** The editor's text of files that may be included, by absolute path. It is used in place of the disk. */
  readonly openFiles?: ReadonlyMap<string, string>;
}

export type Outcome =
  | {
      readonly status: "done";
      readonly report: FileReport;
      /** Every path that the include search tried: a change to any of them may change the report. */
      readonly includes: ReadonlySet<string>;
    }
  | { readonly status: "cancelled" }
  | { readonly status: "failed"; readonly reason: string };

/** How long a cancelled job may take to reach a checkpoint before its thread is ended. */
const GRACE_MS = 2000;

/** With a limit, running out of memory ends one thread and not the process. */
const HEAP_MB = 2048;

/** Runs analyses in worker threads, which start when they are first needed. */
export class AnalysisPool {
  private readonly workers: Pool;

  constructor(threads: number, script = assetPath("dist", "worker.js")) {
    this.workers = pool(script, {
      workerType: "thread",
      maxWorkers: threads,
      workerThreadOpts: {
        workerData: { engine: engineModule() },
        resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
        // Stray output must not reach the process's own, which carries JSON or the protocol.
        stdout: true,
      },
    });
  }

  /** Never rejects: a crash is an outcome of the one job that it struck. */
  async run(job: Job, signal?: AbortSignal): Promise<Outcome> {
    if (signal?.aborted) return { status: "cancelled" };
    const cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const task = this.workers.exec("run", [job, cancelled]);
    let grace: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      Atomics.store(cancelled, 0, 1);
      grace = setTimeout(() => task.cancel(), GRACE_MS);
    };
    signal?.addEventListener("abort", cancel);
    try {
      const outcome = (await task) as Outcome;
      return signal?.aborted ? { status: "cancelled" } : outcome;
    } catch (error) {
      // After losing a thread, workerpool leaves its queue waiting until another task arrives.
      if (error instanceof TerminateError) this.workers.exec("methods").catch(() => undefined);
      if (signal?.aborted) return { status: "cancelled" };
      const { cause } = error as Error;
      return { status: "failed", reason: crashReason(cause instanceof Error ? cause : error) };
    } finally {
      clearTimeout(grace);
      signal?.removeEventListener("abort", cancel);
    }
  }

  async close(): Promise<void> {
    await this.workers.terminate(true);
  }
}
