// Stands in for the analysis worker, and misbehaves as the job's path says.
import { threadId } from "node:worker_threads";
import { worker } from "workerpool";

worker({
  run({ source }) {
    if (source.path === "hangs") for (;;);
    if (source.path === "exits") process.exit(1);
    if (source.path !== "crashes") return { status: "done", report: { path: source.path, threadId } };
    return new Promise(() =>
      setImmediate(() => {
        throw new Error("memory access out of bounds");
      }),
    );
  },
});
