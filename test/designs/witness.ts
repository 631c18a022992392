/** Gives every stored byte a new value, and counts the loads that do not return the last one. */
export function ledger() {
  const latest = new Map();
  let clock = 0;
  const witness = {
    loadsOfStored: 0,
    staleLoads: 0,
    store(address) {
      latest.set(address, ++clock);
      return clock;
    },
    load(address, value) {
      if (latest.has(address)) witness.loadsOfStored++;
      if (value !== (latest.get(address) ?? 0)) witness.staleLoads++;
    },
  };
  return witness;
}

/** Short accesses, some across lines, within `span` bytes from `base`. */
export const scattered = (random, length, { span, base = 0, cores = 1 }) =>
  Array.from({ length }, () => ({
    address: base + random.between(0, span - 1),
    bytes: random.pick([1, 4, 8, 8, 20]),
    write: random.chance(0.4),
    site: random.between(0, 3),
    core: random.between(0, cores - 1),
  }));
