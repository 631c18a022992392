/**
 * Takes a trace as runs. A run is `trips` iterations, in each of which every reference is accessed in turn
 * and then moves by its stride. `beginRun` is followed by one `addReference` for each.
 */
export interface RunSink {
  beginRun(trips: number, references: number): void;
  addReference(site: number, address: number, stride: number, bytes: number, write: boolean): void;
  /**
   * Stands for `times` calls of `emit`, each of which gives the same runs. A sink that can work out the
   * effect of the later calls need not make them.
   */
  repeat(times: number, emit: () => void): void;
}

/** The most that one run may hold, so that a batch is short and progress can be seen. */
export const MAX_RUN_ACCESSES = 2 ** 20;
export const MAX_RUN_REFERENCES = 2 ** 12;

/**
 * Elements to visit: `base + row * rowStride + column * columnStride` for each of `rows`
 * rows, with the columns from `first + row * firstSlope` to `last + row * lastSlope`.
 */
export interface Block {
  base: number;
  bytes: number;
  write: boolean;
  rows: number;
  rowStride: number;
  columnStride: number;
  first: number;
  firstSlope: number;
  last: number;
  lastSlope: number;
}
