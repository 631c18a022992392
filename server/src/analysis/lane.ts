import type { TransferListItem } from "node:worker_threads";
import { type Pool, pool, TerminateError } from "workerpool";
import { engineModule } from "../runtime/webassembly";

/** How long a cancelled task may take to reach a checkpoint before its thread is ended. */
const GRACE_MS = 2000;

/** With a limit, running out of memory ends one thread and not the process. */
const HEAP_MB = 2048;

/** One worker thread. It starts when it is first needed, and again if it is lost. */
export class Lane {
  /** The path of the file that it is working on. */
  path?: string;
  private readonly worker: Pool;

  constructor(script: string) {
    this.worker = pool(script, {
      workerType: "thread",
      maxWorkers: 1,
      workerThreadOpts: {
        workerData: { engine: engineModule() },
        resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
        // Stray output must not reach the process's own, which carries JSON or the protocol.
        stdout: true,
      },
    });
  }

  /** Calls a method of worker.ts. Its last argument is a flag that is raised when `signal` aborts. */
  async call<Result>(
    method: string,
    args: readonly unknown[],
    signal?: AbortSignal,
    transfer: TransferListItem[] = [],
  ): Promise<Result> {
    const cancelled = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const task = this.worker.exec(method, [...args, cancelled], { transfer });
    let grace: NodeJS.Timeout | undefined;
    const cancel = (): void => {
      Atomics.store(cancelled, 0, 1);
      grace = setTimeout(() => task.cancel(), GRACE_MS);
    };
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    try {
      return (await task) as Result;
    } catch (error) {
      // After losing a thread, workerpool leaves its queue waiting until another task arrives.
      if (error instanceof TerminateError) this.worker.exec("methods").catch(() => undefined);
      throw error;
    } finally {
      clearTimeout(grace);
      signal?.removeEventListener("abort", cancel);
    }
  }

  async close(): Promise<void> {
    await this.worker.terminate(true);
  }
}
