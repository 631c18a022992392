// The loops of a random kernel, in no language. Subscripts come slowest first, and stay inside their extents.

/** `[n, m]` for each run of a kernel. */
export const SIZES = [
  [0, 3],
  [3, 0],
  [1, 1],
  [7, 4],
  [17, 33],
  [37, 35],
];
export const VECTOR_EXTENT = 128;
export const FIELDS = ["x", "y", "z", "u", "v"];

/** Above every index, and inside every extent. */
const MIRROR = 38;
const INDICES = ["i", "j", "k"];

/** `w` is never written and lies within 1, so that products with it stay finite. */
export function randomData(random) {
  const { chance, pick } = random;
  const isCubic = chance(0.06);
  const arrays = [
    { name: "a", rank: isCubic ? 3 : 2 },
    { name: "b", rank: 2 },
    { name: "w", rank: 2 },
    ...(chance(0.5) ? [{ name: "g", rank: 1 }] : []),
    ...(chance(0.25) ? [{ name: "p", rank: 1, isRecord: true }] : []),
  ];
  return { arrays, extent: isCubic ? 41 : pick([41, 48, 64, 64]), base: 0, isCubic };
}

const plus = (term, offset) =>
  offset === 0 ? term : `${term} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)}`;

class Writer {
  /** For each array, the subscripts that most references of the present nest use. */
  habits = new Map();
  ranges = new Map();

  constructor(random, data, element) {
    Object.assign(this, { random, data, element });
    this.risk = random.pick([0, 0.1, 0.1, 0.3, 0.6]);
    this.fixedShare = random.pick([0, 0, 0.3, 1]);
  }

  trap(weight = 1) {
    return this.random.chance(this.risk * weight);
  }

  /** `low` and `high` are inclusive; `slack` is how far the index stays above the arrays' first. */
  range(outer) {
    const { chance, pick } = this.random;
    const { base } = this.data;
    const slack = pick([0, 1, 1, 2]);
    const range = {
      low: String(base + slack),
      high: chance(this.fixedShare)
        ? pick(["15", "32", "36"])
        : plus(pick(["n", "m"]), base - pick([1, 1, 2])),
      step: chance(0.8) ? 1 : pick([-1, -1, 2, 3, -2]),
      slack,
    };
    if (outer.length === 0 || !chance(0.2)) return range;
    const other = pick(outer);
    return chance(0.5)
      ? { ...range, high: plus(other.index, pick([0, -1])) }
      : { ...range, low: plus(other.index, pick([0, 1])), slack: other.slack };
  }

  subscript({ index, slack }, isShifted) {
    const { chance, pick } = this.random;
    if (!isShifted || chance(0.3)) return index;
    return chance(0.1) ? `${MIRROR} - ${index}` : plus(index, pick(slack > 0 ? [-1, 1] : [1]));
  }

  reference(array, loops, { isFree = false, isShifted = this.trap() } = {}) {
    const { chance, pick, shuffled } = this.random;
    const fresh = shuffled(loops.map(({ index }) => index));
    if (!this.habits.has(array)) this.habits.set(array, fresh);
    const order = isFree || this.trap(0.4) ? fresh : this.habits.get(array);
    const subscripts = Array.from({ length: array.rank }, (_, at) => {
      const loop = loops.find(({ index }) => index === order[at]);
      return loop ? this.subscript(loop, isShifted) : String(this.data.base + at);
    });
    if (this.trap(0.1)) subscripts[0] = pick([`1 + ${pick(loops).index} / 2`, "ii", "n + 1"]);
    if (array.rank === 1 && chance(0.15)) {
      subscripts[0] = `${pick(["2 * ", `${pick(loops).index} + `])}${pick(loops).index}`;
    }
    return this.element(array, subscripts, array.isRecord && pick(FIELDS.slice(0, 2)));
  }

  value(loops, target) {
    const { chance, pick } = this.random;
    const { arrays } = this.data;
    const source = pick(arrays.filter((array) => array !== target || this.trap(2)));
    const read = () => this.reference(source, loops, { isShifted: source.name === "w" || this.trap() });
    const weight = () => this.reference(arrays[2], loops, { isFree: true, isShifted: chance(0.2) });
    if (this.trap(0.3)) return `0.25 * ${pick(["s", "t"])} + ${weight()}`;
    return pick([
      () => `${read()} * ${weight()}`,
      () => `${read()} * ${weight()}`,
      () => `0.5 * ${read()} + ${pick(loops).index}`,
      () => `0.25 * (${read()} + ${read()}) - ${weight()}`,
    ])();
  }

  store(loops, value) {
    const { chance, pick } = this.random;
    const array = chance(0.6) ? this.favourite : pick(this.data.arrays.filter(({ name }) => name !== "w"));
    const target = this.reference(array, loops);
    value ??= this.value(loops, array);
    if (chance(0.45)) return { target, adds: true, value: `0.01 * (${value})` };
    return {
      target,
      value: chance(0.4) ? `0.5 * ${this.reference(array, loops)} + 0.1 * (${value})` : value,
    };
  }

  statements(loops) {
    const { chance, pick } = this.random;
    const last = loops.at(-1).index;
    if (this.trap(0.08)) return [{ observe: last }, this.store(loops)];
    if (this.trap(0.08))
      return [{ condition: `${last} > 5`, then: { jump: pick(["exit", "cycle"]) } }, this.store(loops)];
    if (this.trap(0.1)) return [{ target: "ii", value: `${last} + 1` }, this.store(loops, "ii")];
    if (chance(0.06))
      return [{ target: "h", declares: true, value: this.value(loops) }, this.store(loops, "h")];
    if (this.trap(0.2)) return [{ target: "s", adds: true, value: this.value(loops) }];
    if (chance(0.08))
      return [{ condition: `${last} > ${pick(["2", loops[0].index])}`, then: this.store(loops) }];
    if (chance(0.15)) {
      const pair = [{ target: "t", value: this.value(loops) }, this.store(loops, "t")];
      return this.trap() ? pair.reverse() : pair;
    }
    return Array.from({ length: pick([1, 1, 1, 2, 2, 3]) }, () => this.store(loops));
  }

  guarded(loop, name) {
    return {
      condition: `${name} > 2`,
      then: loop,
      otherwise: this.random.chance(0.5) && { target: "s", value: "2" },
    };
  }

  body(loops, depth) {
    const { chance } = this.random;
    if (loops.length === depth) return this.statements(loops);
    const inner = [this.loop(loops, depth)];
    if (chance(0.15)) inner.push(this.loop(loops, depth));
    if (chance(0.05)) return [this.guarded(inner[0], loops[0].index)];
    if (chance(0.05))
      return [{ target: "h", declares: true, value: this.value(loops) }, ...inner, this.store(loops, "h")];
    if (chance(0.1)) {
      const sum = { ...inner[0], body: [] };
      sum.body.push({ target: "t", adds: true, value: this.value([...loops, sum]) });
      return [
        { target: "t", value: chance(0.7) ? "0" : this.value(loops) },
        sum,
        chance(0.5)
          ? this.store(loops, "0.1 * t")
          : { target: this.reference(this.favourite, loops), value: "t" },
      ];
    }
    const before = chance(0.2) ? [this.store(loops, chance(0.5) ? "0.75" : undefined)] : [];
    const after = chance(0.1) ? [this.store(loops)] : [];
    if (this.trap(0.1)) after.push(this.store(loops, inner[0].index));
    return [...before, ...inner, ...after];
  }

  /** A loop mostly repeats the range of the one before it at its depth, so that the two may fuse. */
  loop(outer, depth) {
    const { chance } = this.random;
    const index = INDICES[outer.length];
    const repeats = this.ranges.has(index) && !this.trap(0.5);
    if (!repeats) {
      for (const deeper of INDICES.slice(outer.length)) this.ranges.delete(deeper);
      this.ranges.set(index, this.range(outer));
    }
    const loop = { index, ...this.ranges.get(index) };
    const body = this.body([...outer, loop], depth);
    return { ...loop, body: chance(0.12) ? [{ comment: `each ${index}; keep this` }, ...body] : body };
  }

  nest(depth) {
    const { chance, pick, shuffled } = this.random;
    const written = this.data.arrays.filter(({ name }) => name !== "w");
    this.favourite = written.find(({ isRecord }) => isRecord && chance(0.6)) ?? pick(written);
    if (this.habits.size === 0 || chance(0.3)) {
      for (const array of written) this.habits.set(array, shuffled(INDICES.slice(0, depth)));
    }
    const loop = this.loop([], depth);
    return chance(0.08) ? this.guarded(loop, "m") : loop;
  }
}

/**
 * Statements over `i`, `j`, `k`, `h`, `s`, `t` and `ii`, a name that a fix might wish for. Each is a loop with a
 * `body`, an assignment to a `target`, a `condition`, a `jump`, a `comment`, or a value to `observe`.
 */
export function randomLoops(random, data, element) {
  const { chance, pick } = random;
  const writer = new Writer(random, data, element);
  const depth = data.isCubic ? 3 : pick([1, 2, 2, 2, 2, 3, 3, 3]);
  const nests = Array.from({ length: depth === 3 ? pick([1, 1, 2]) : pick([1, 2, 2, 3]) }, () => [
    ...(chance(0.15) ? [{ comment: "the next sweep" }] : []),
    ...(writer.trap(0.3) ? [{ target: "t", value: "0.5 * s" }] : []),
    writer.nest(depth),
  ]);
  const observed = [...INDICES, "t"].filter(() => writer.trap(0.3));
  return [...nests.flat(), ...[...observed, "s + ii"].map((observe) => ({ observe }))];
}

/** Loops over every element, which fill the arrays with noise or observe them. */
export function sweeps({ arrays, extent, base }, element, statementFor) {
  return [3, 2, 1].flatMap((rank) => {
    const indices = INDICES.slice(0, rank);
    const body = arrays
      .filter((array) => array.rank === rank)
      .flatMap((array) =>
        (array.isRecord ? FIELDS : [undefined]).map((field) => element(array, indices, field)),
      )
      .map(statementFor);
    const range = {
      low: String(base),
      high: String(base + (rank === 1 ? VECTOR_EXTENT : extent) - 1),
      step: 1,
    };
    return body.length === 0
      ? []
      : indices.reduceRight((inner, index) => [{ index, ...range, body: inner }], body);
  });
}
