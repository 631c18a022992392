import { randomFrom } from "../support/random.mjs";

/**
 * Carries a value for each line through the copies that a model reports, and checks every access against the last write.
 * A write is checked too before it lands, since it changes only part of its line. `loses` drops copies, as a fault would.
 */
export function carryValues(makeModel, accesses, { afterEach, loses } = {}) {
  const held = new Map();
  const valueAt = (place) => held.get(place) ?? (place < 0 ? `first of ${-1 - place}` : "nothing");
  const model = makeModel({ copy: (from, to) => loses?.(from, to) || held.set(to, valueAt(from)) });
  const written = new Map();
  accesses.forEach(({ line, write, site = 0, core }, step) => {
    const place = model.accessLine(line, write, site, core);
    const expected = written.get(line) ?? `first of ${line}`;
    if (valueAt(place) !== expected)
      throw new Error(`stale data at step ${step}: ${valueAt(place)}, not ${expected}`);
    if (write) {
      written.set(line, `write ${step}`);
      held.set(place, `write ${step}`);
    }
    afterEach?.(model);
  });
  return model;
}

/** Cores that dwell on a few of `lines` at a time. */
export function randomAccesses(seed, { cores, lines, length }) {
  const random = randomFrom(seed);
  const writeShare = random.pick([0.1, 0.3, 0.6]);
  const recent = lines.slice(0, 4);
  return Array.from({ length }, () => {
    if (random.chance(0.3)) recent[random.between(0, 3)] = random.pick(lines);
    const [site, core] = [random.between(0, 3), random.between(0, cores - 1)];
    return { line: random.pick(recent), write: random.chance(writeShare), site, core };
  });
}

/** For invariants that are checked at every step, where `expect` would be too slow. */
export function must(holds, invariant) {
  if (!holds) throw new Error(`broken: ${invariant}`);
}
