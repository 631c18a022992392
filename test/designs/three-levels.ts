// For the designs with private L1 and L2 caches and a shared L3.

export const LINE = 64;

export const fullyAssociative = (lines) => `${lines * LINE}:${lines}:${LINE}`;

export const lineNamed = (letter) => letter.charCodeAt(0);

/** The lines of a cache, most recent first. */
export const linesIn = ({ tags }) =>
  [...tags.keys.keys()]
    .filter((slot) => tags.keys[slot] >= 0)
    .sort((a, b) => tags.ages[b] - tags.ages[a])
    .map((slot) => tags.keys[slot]);

export const lettersIn = (cache) => String.fromCharCode(...linesIn(cache));

/** So small that every kind of eviction is common. Not all set counts are powers of two. */
export function tinyMachine(random) {
  const cache = (mostSets, mostWays) => {
    const ways = random.between(1, mostWays);
    return `${random.between(1, mostSets) * ways * LINE}:${ways}:${LINE}`;
  };
  return { L1: cache(2, 2), L2: cache(3, 3), L3: cache(3, 6) };
}

/** Loads, stores and fetches of the same few lines by all cores. Some straddle lines, and some lie very high. */
export function sharingTrace(random, cores, length = 300, kinds = ["load", "load", "store", "fetch"]) {
  const base = random.pick([0, 2 ** 32 - 4 * LINE, 2 ** 53 - 64 * LINE]);
  const lines = random.between(4, 30);
  return Array.from({ length }, () => ({
    kind: random.pick(kinds),
    core: random.between(0, cores - 1),
    address: base + random.between(0, (random.chance(0.4) ? 3 : lines) * LINE),
    bytes: random.pick([1, 8, 8, 8, 150]),
  }));
}

export function perform(model, { kind, core = 0, address, bytes = 8, site = 0 }) {
  if (kind === "fetch") model.fetch(address, bytes, core);
  else model.access(address, bytes, kind === "store", site, core);
}

/** Gives each store a new value, and counts the accesses that find anything but the last. */
export function ledger() {
  const last = new Map();
  const book = {
    seen: 0,
    stale: 0,
    observer(line, value, write) {
      book.seen++;
      if (value !== (last.get(line) ?? 0)) book.stale++;
      if (!write) return value;
      last.set(line, book.seen);
      return book.seen;
    },
  };
  return book;
}
