/** The oracle: LRU lists and sets of numbers, one access at a time, with no shortcut. */
export class NaiveCache {
  constructor(levels) {
    this.levels = levels.map((level) => ({
      ...level,
      lines: level.bytes / level.lineBytes,
      sets: Array.from({ length: level.bytes / level.lineBytes / level.ways }, () => []),
      fullyAssociative: new Set(),
      seen: new Set(),
    }));
    this.sites = [];
  }

  site(number) {
    return (this.sites[number] ??= {
      accesses: 0,
      usedBytes: 0,
      evictors: new Map(),
      levels: this.levels.map(() => ({ misses: 0, compulsory: 0, conflict: 0, writeBacks: 0 })),
    });
  }

  linesOf(depth, address, bytes) {
    const { lineBytes } = this.levels[depth];
    const first = Math.floor(address / lineBytes);
    const count = Math.floor((address + bytes - 1) / lineBytes) - first + 1;
    return Array.from({ length: count }, (_, at) => first + at);
  }

  access(site, address, bytes, write) {
    const { lineBytes } = this.levels[0];
    this.site(site).accesses++;
    for (const line of this.linesOf(0, address, bytes)) {
      const entry = this.touch(0, line, site);
      entry.dirty ||= write;
      const end = Math.min(address + bytes, (line + 1) * lineBytes);
      for (let byte = Math.max(address, line * lineBytes); byte < end; byte++) entry.used.add(byte);
    }
  }

  touch(depth, line, site) {
    const level = this.levels[depth];
    const wouldHit = level.fullyAssociative.delete(line);
    level.fullyAssociative.add(line);
    if (level.fullyAssociative.size > level.lines) {
      level.fullyAssociative.delete(level.fullyAssociative.values().next().value);
    }
    const set = level.sets[line % level.sets.length];
    const at = set.findIndex((entry) => entry.line === line);
    const entry = at >= 0 ? set.splice(at, 1)[0] : { line, owner: site, dirty: false, used: new Set() };
    set.unshift(entry);
    if (at >= 0) return entry;

    const counts = this.site(site).levels[depth];
    counts.misses++;
    if (!level.seen.has(line)) counts.compulsory++;
    if (wouldHit) counts.conflict++;
    level.seen.add(line);
    if (set.length > level.ways) this.evict(depth, set.pop(), site);
    if (depth + 1 < this.levels.length) {
      for (const below of this.linesOf(depth + 1, line * level.lineBytes, level.lineBytes)) {
        this.touch(depth + 1, below, site);
      }
    }
    return entry;
  }

  evict(depth, victim, site) {
    if (victim.dirty) this.writeBack(depth, victim.line, site);
    if (depth > 0) return;
    const owner = this.site(victim.owner);
    owner.usedBytes += victim.used.size;
    owner.evictors.set(site, (owner.evictors.get(site) ?? 0) + 1);
  }

  writeBack(depth, line, site) {
    this.site(site).levels[depth].writeBacks++;
    const next = this.levels[depth + 1];
    if (!next) return;
    const { lineBytes } = this.levels[depth];
    for (const below of this.linesOf(depth + 1, line * lineBytes, lineBytes)) {
      const entry = next.sets[below % next.sets.length].find((each) => each.line === below);
      if (entry) entry.dirty = true;
      else this.writeBack(depth + 1, below, site);
    }
  }

  /** The counts of that many sites, with the lines still resident counted as leaving now. */
  finish(sites) {
    for (const entry of this.levels[0].sets.flat()) this.site(entry.owner).usedBytes += entry.used.size;
    return Array.from({ length: sites }, (_, site) => this.site(site));
  }
}

/** `[sets, ways, lineBytes]` for each level. */
export function levelsOf(...shapes) {
  return shapes.map(([sets, ways, lineBytes], at) => ({
    name: `L${at + 1}`,
    bytes: sets * ways * lineBytes,
    ways,
    lineBytes,
    latency: 4 * (at + 1),
  }));
}
