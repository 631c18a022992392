import type { Measurements } from "../design";
import { lineOf } from "../parts/lines";
import { EMPTY } from "../parts/tag-array";
import { AdaptiveCache } from "./adaptive-cache";
import type { Bus } from "./bus";
import { ConflictTable } from "./conflict-table";
import type { LineTaggedArray } from "./line-tagged-array";
import { conflictNotes } from "./notes";
import { type Fetch, SPATIAL } from "./organisation";

/** Fetches whole lines, unless a reference misses on the very line that it touched last. */
export class ConflictCache extends AdaptiveCache<LineTaggedArray> {
  private readonly table: ConflictTable;
  private readonly conflictsBySite: Float64Array;
  private readonly conflictsCaused: Float64Array;
  private conflicts = 0;
  /** Of the access that is being served. */
  private entry = 0;
  private lastLine = EMPTY;

  constructor(
    bus: Bus,
    arrays: LineTaggedArray,
    private readonly onConflict: Fetch,
    entries: number,
    sites: number,
  ) {
    super(bus, arrays, sites);
    this.table = new ConflictTable(entries, arrays.tags.length);
    this.conflictsBySite = new Float64Array(sites);
    this.conflictsCaused = new Float64Array(sites);
  }

  access(address: number, bytes: number, write: boolean, site: number): void {
    const { table, arrays } = this;
    const entry = (this.entry = table.entryOf(site));
    this.lastLine = table.lastLine(entry, site);
    this.serve(address, bytes, write, site);
    const line = lineOf(address, this.lineBytes);
    if (line !== this.lastLine) table.record(entry, site, line);
    const slot = arrays.slotOf(line);
    if (arrays.tags[slot] === line) table.watch(entry, slot);
  }

  protected serveLine(
    line: number,
    first: number,
    last: number,
    write: boolean,
    site: number,
  ): Fetch | undefined {
    const { table, arrays } = this;
    const isConflict = line === this.lastLine;
    const fetch = isConflict ? this.onConflict : SPATIAL;
    const slot = arrays.slotOf(line);
    const before = arrays.tags[slot];
    if (!arrays.serve(line, first, last, write, fetch)) return undefined;
    if (isConflict) {
      this.conflicts++;
      this.conflictsBySite[site]++;
      const evictor = table.evictors[this.entry];
      if (evictor !== EMPTY) this.conflictsCaused[evictor]++;
    }
    if (arrays.tags[slot] !== before) table.evicted(slot, site);
    return fetch;
  }

  override finish(): Required<Measurements> {
    const measured = super.finish();
    const { conflicts, conflictsBySite, conflictsCaused } = this;
    return {
      ...measured,
      counters: { conflicts, ...measured.counters },
      bySite: { ...measured.bySite, conflicts: conflictsBySite, conflictsCaused },
      notes: [...conflictNotes(conflicts, measured.misses), ...measured.notes],
    };
  }
}
