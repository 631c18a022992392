import { MessageChannel } from "node:worker_threads";
import { LRUCache } from "lru-cache";
import { assetPath } from "../runtime/assets";
import { crashReason } from "./index";
import { Lane } from "./lane";
import type { AnalysisHooks, AnalysisOptions, Progress, Source } from "./options";
import type { FileReport } from "./result";
import type { Errand, RoundScores } from "./trials";

export interface Job {
  readonly source: Source;
  readonly options: AnalysisOptions;
  /** The editor's text of files that may be included, by absolute path. It is used in place of the disk. */
  readonly openFiles?: ReadonlyMap<string, string>;
  readonly focus?: AnalysisHooks["focus"];
  readonly showsNothing?: AnalysisHooks["showsNothing"];
  readonly revision?: AnalysisHooks["revision"];
  /** Keep results for the next analysis of this file. */
  readonly remember?: boolean;
}

export type Outcome =
  | {
      readonly status: "done";
      readonly report: FileReport;
      /** Every path that the include search tried: a change to any of them may change the report. */
      readonly includes: ReadonlySet<string>;
      /** The workspace was searched, so any file that is made or saved may change it too. */
      readonly searched: boolean;
    }
  | { readonly status: "cancelled" }
  | { readonly status: "failed"; readonly reason: string };

export type Listeners = Pick<AnalysisHooks, "onPartial" | "onProgress">;

/** What a worker posts while it runs a job. An errand is answered with its `RoundScores`. */
export type Notice =
  | { readonly partial: FileReport }
  | { readonly progress: Progress }
  | { readonly errand: Errand; readonly id: number };

interface Waiter {
  readonly path: string;
  /** The only lane that it will take, for now. */
  home?: Lane;
  readonly start: (lane: Lane) => void;
}

/** How long a file waits for the thread that remembers it, while that works on another file. */
const LOYALTY_MS = 300;
const MOST_HOMES = 1000;

/** Runs analyses in worker threads. A file goes back to the thread that had it last. */
export class AnalysisPool {
  private readonly lanes: readonly Lane[];
  private readonly homes = new LRUCache<string, Lane>({ max: MOST_HOMES });
  private readonly waiters = new Set<Waiter>();

  constructor(threads: number, script = assetPath("dist", "worker.js")) {
    this.lanes = Array.from({ length: threads }, () => new Lane(script));
  }

  /** Never rejects: a crash is an outcome of the one job that it struck. */
  async run(job: Job, signal?: AbortSignal, { onPartial, onProgress }: Listeners = {}): Promise<Outcome> {
    if (signal?.aborted) return { status: "cancelled" };
    const lane = await this.acquire(job.source.path);
    const { port1: port, port2 } = new MessageChannel();
    port.on("message", async (notice: Notice) => {
      if ("errand" in notice) port.postMessage([notice.id, await this.help(job, notice.errand, signal)]);
      else if (signal?.aborted) return;
      else if ("partial" in notice) onPartial?.(notice.partial);
      else onProgress?.(notice.progress);
    });
    try {
      if (signal?.aborted) return { status: "cancelled" };
      const wanted = { partials: onPartial !== undefined, progress: onProgress !== undefined };
      const outcome = await lane.call<Outcome>("run", [job, wanted, port2], signal, [port2]);
      return signal?.aborted ? { status: "cancelled" } : outcome;
    } catch (error) {
      if (signal?.aborted) return { status: "cancelled" };
      const { cause } = error as Error;
      return { status: "failed", reason: crashReason(cause instanceof Error ? cause : error) };
    } finally {
      // A partial report that is still on its way must not follow the final one.
      port.removeAllListeners("message").close();
      this.release(lane);
    }
  }

  /** Sets the idle threads to a job's errand. Never rejects: what a thread loses is left out. */
  async help(job: Job, errand: Errand, signal?: AbortSignal): Promise<RoundScores> {
    const left = errand.rounds.length - Atomics.load(errand.taken, 0);
    const idle = this.lanes.filter((lane) => lane.path === undefined).slice(0, Math.max(left, 0));
    const shares = idle.map(async (lane) => {
      lane.path = job.source.path;
      const share = await lane.call<RoundScores>("help", [job, errand], signal).catch(() => []);
      this.release(lane);
      return [...share];
    });
    return new Map((await Promise.all(shares)).flat());
  }

  async close(): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.close()));
  }

  private async acquire(path: string): Promise<Lane> {
    let loyalty: NodeJS.Timeout | undefined;
    const lane = await new Promise<Lane>((start) => {
      const waiter: Waiter = { path, home: this.homes.get(path), start };
      const settle = (): void => {
        // A home that works on this same file is being cancelled, and will soon be free.
        if (waiter.home?.path === path) return void loyalty?.refresh();
        waiter.home = undefined;
        this.dispatch();
      };
      if (waiter.home) loyalty = setTimeout(settle, LOYALTY_MS);
      this.waiters.add(waiter);
      this.dispatch();
    });
    clearTimeout(loyalty);
    return lane;
  }

  private release(lane: Lane): void {
    lane.path = undefined;
    this.dispatch();
  }

  /** A file that has been analysed before is being edited, and goes ahead of those that were only opened. */
  private dispatch(): void {
    for (const lane of this.lanes.filter(({ path }) => path === undefined)) {
      const suited = [...this.waiters].filter(({ home }) => (home ?? lane) === lane);
      const waiter = suited.find(({ path }) => this.homes.has(path)) ?? suited[0];
      if (!waiter) continue;
      this.waiters.delete(waiter);
      this.homes.set(waiter.path, lane);
      lane.path = waiter.path;
      waiter.start(lane);
    }
  }
}
