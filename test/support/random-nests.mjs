import { randomFrom } from "./random.mjs";

const NAMES = ["a", "b", "c", "d"];
const INDICES = ["i", "j", "k", "l"];

const loop = (index, from, to, step = 1) =>
  `for (int ${index} = ${from}; ${index} < ${to}; ${index} += ${step})`;

/** Bounds from 1 to N - 1: a rectangle, or a triangle on the loop outside. */
function boundsIn(random, outer, triangles) {
  if (!outer || !random.chance(triangles)) return [1, "N - 1"];
  return random.pick([
    [1, outer],
    [outer, "N - 1"],
  ]);
}

function statement(random, indices, dimensions, arrays) {
  const shifted = (index) => index + random.pick(["", "", "", " - 1", " + 1"]);
  const reference = () => {
    if (random.chance(0.15)) return `${random.pick(["x", "y"])}[${shifted(random.pick(indices))}]`;
    const chosen = random.shuffled(indices).slice(0, dimensions);
    if (random.chance(0.5)) chosen.sort();
    return random.pick(NAMES.slice(0, arrays)) + chosen.map((index) => `[${shifted(index)}]`).join("");
  };
  const reads = Array.from({ length: random.between(1, 4) }, reference);
  return `${reference()} ${random.pick(["=", "+="])} ${reads.join(" + ")};`;
}

function nest(random, depth, dimensions, arrays, triangles) {
  const indices = INDICES.slice(0, depth);
  const headers = indices.map((index, at) =>
    loop(index, ...boundsIn(random, at && random.pick(indices.slice(0, at)), triangles)),
  );
  const inner = `${headers.at(-1)} ${statement(random, indices, dimensions, arrays)}`;
  const isImperfect = depth > dimensions && random.chance(0.4);
  const before = isImperfect ? statement(random, indices.slice(0, -1), dimensions, arrays) : "";
  return `${headers.slice(0, -1).join(" ")} { ${before} ${inner} }`;
}

function tiled(random, depth, arrays) {
  const indices = INDICES.slice(0, depth);
  const size = random.pick([16, 32, 50, 64, 128]);
  const tiles = indices.map((index) => loop(index + index, 1, "N - 1", size));
  const points = indices.map((index) => loop(index, index + index, `MIN(${index + index} + ${size}, N - 1)`));
  return `${[...tiles, ...points].join(" ")} ${statement(random, indices, 2, arrays)}`;
}

/** Each kind gives the dimensions of its arrays, the power of N in its trip count, and its text. */
const KINDS = {
  product: (random, arrays) => [2, 3, nest(random, 3, 2, arrays, 0)],
  triangular: (random, arrays) => [2, 2.85, nest(random, 3, 2, arrays, 0.7)],
  sweeps: (random, arrays) => [2, 2.2, [0, 1].map(() => nest(random, 2, 2, arrays, 0.2)).join("\n")],
  timed: (random, arrays) => {
    const sweeps = Array.from({ length: random.between(1, 2) }, () => nest(random, 2, 2, arrays, 0.2));
    return [2, 2.5, `${loop("t", 0, random.between(5, 60))} { ${sweeps.join(" ")} }`];
  },
  volume: (random, arrays) => [
    3,
    3.5,
    `${loop("t", 0, random.between(2, 20))} ${nest(random, 3, 3, arrays, 0.1)}`,
  ],
  tiledProduct: (random, arrays) => [2, 3, tiled(random, 3, arrays)],
  tiledSweep: (random, arrays) => [2, 2.15, tiled(random, 2, arrays)],
};

/** A C file whose `kernel` makes about `iterations` iterations, of a kind and shape drawn from the seed. */
export function randomNest(seed, iterations) {
  const random = randomFrom(seed);
  const kind = random.pick(Object.keys(KINDS));
  const arrays = random.between(1, NAMES.length);
  const [dimensions, power, body] = KINDS[kind](random, arrays);
  const rough = (iterations * 4 ** (random.next() - 0.5)) ** (1 / power);
  const size = random.chance(0.25) ? 2 ** Math.round(Math.log2(rough)) : Math.round(rough);
  const declarations = NAMES.slice(0, arrays).map((name) => name + "[N]".repeat(dimensions));
  const text = `#define N ${size}
#define MIN(a, b) ((a) < (b) ? (a) : (b))
${random.pick(["double", "double", "float"])} ${declarations.join(", ")}, x[N], y[N];
void kernel(void) {
${body}
}
`;
  return { kind, text };
}
