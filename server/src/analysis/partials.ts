import type { FileReport } from "./result";

/** Work that ends sooner than this is not worth a report of its own, which would make the warnings flicker. */
const PATIENCE_MS = 200;

/** Decides when the results so far are passed on. */
export class Partials {
  /** When the oldest result that has not been passed on was found. */
  private since?: number;

  constructor(
    private readonly report: () => FileReport,
    private readonly onPartial?: (report: FileReport) => void,
  ) {}

  noteNews(): void {
    if (this.onPartial) this.since ??= performance.now();
  }

  publish(): void {
    if (this.since === undefined) return;
    this.onPartial?.(this.report());
    this.since = undefined;
  }

  publishIfOverdue(): void {
    if (this.since !== undefined && performance.now() - this.since > PATIENCE_MS) this.publish();
  }
}
