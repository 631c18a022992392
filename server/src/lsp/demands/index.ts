import { MessageChannel } from "node:worker_threads";
import { crashReason } from "../../analysis";
import { Lane } from "../../analysis/lane";
import type { Job } from "../../analysis/pool";
import type { FunctionOptions } from "../../lab";
import { assetPath } from "../../runtime/assets";
import type { ResultOf, TaskName } from "./tasks";

export interface Demand extends Pick<Job, "source" | "openFiles" | "revision"> {
  readonly options: FunctionOptions;
}

export type Answer<Value> =
  | { readonly status: "done"; readonly value: Value }
  | { readonly status: "cancelled" }
  | { readonly status: "failed"; readonly reason: string };

/** Does what the user asks for on a thread of its own, one task after another, so that typing never waits for it. */
export class Demands {
  private lane?: Lane;

  /** Never rejects. */
  async run<Name extends TaskName>(
    name: Name,
    demand: Demand,
    signal?: AbortSignal,
    onProgress?: (share: number) => void,
  ): Promise<Answer<ResultOf<Name>>> {
    const { port1: port, port2 } = new MessageChannel();
    port.on("message", (share: number) => onProgress?.(share));
    try {
      this.lane ??= new Lane(assetPath("dist", "demands.js"));
      const answer = await this.lane.call<Answer<ResultOf<Name>>>("run", [name, demand, port2], signal, [
        port2,
      ]);
      return signal?.aborted ? { status: "cancelled" } : answer;
    } catch (error) {
      return signal?.aborted ? { status: "cancelled" } : { status: "failed", reason: crashReason(error) };
    } finally {
      port.removeAllListeners("message").close();
    }
  }

  async close(): Promise<void> {
    await this.lane?.close();
  }
}
