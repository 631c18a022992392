/** What one source reference did. A `LevelCounts` for each level follows it. See cache/counts.ts. */
@unmanaged
export class SiteCounts {
  accesses: f64;
  /** Accesses that reached a sampled set. */
  sampled: f64;
  /** First-level lines that it fetched and that have left, and the bytes used of them. */
  retiredLines: f64;
  usedBytes: f64;
  /** Where its row of the eviction matrix starts, and its column's offset in any row. */
  evictionRow: u32;
  evictionColumn: u32;
}

@unmanaged
export class LevelCounts {
  misses: f64;
  compulsory: f64;
  conflict: f64;
  writeBacks: f64;
}
