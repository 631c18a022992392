import { add, combine, evaluate, fixed, indexAt, scale } from "../../server/src/bind/formula";

/** A kernel of random loops, guards and subscripts, small enough to enumerate. */
export function randomKernel(random, size = 12) {
  const regions = ["static", "heap", "unknown"].map((origin) => ({ name: origin, origin }));
  const small = () => fixed(random.between(-2, size));

  function affine(depth, factors) {
    const indices = Array.from({ length: depth }, (_, at) => scale(indexAt(at), random.pick(factors)));
    return indices.reduce(add, small());
  }
  function formula(depth, factors, bentShare) {
    const plain = affine(depth, factors);
    if (!random.chance(bentShare)) return plain;
    const operator = random.pick(["min", "max", "*", "/", "%", ">>", "&"]);
    const isDivision = !["min", "max", "*"].includes(operator);
    return combine(operator, plain, isDivision ? fixed(random.between(1, 7)) : affine(depth, [0, 1]));
  }
  function condition(depth) {
    const compare = () =>
      combine(random.pick(["<", "<=", ">", ">=", "==", "!="]), formula(depth, [0, 1, -1, 2], 0.3), small());
    return random.chance(0.3) ? combine(random.pick(["&&", "||"]), compare(), compare()) : compare();
  }
  function access(depth) {
    const reference = { type: { bytes: random.pick([4, 8]) }, access: random.pick(["read", "write"]) };
    const offset = scale(formula(depth, [0, 0, 1, 1, -1, 3, 40], 0.2), 8);
    return { kind: "access", reference, region: random.pick(regions), offset };
  }
  function loop(depth) {
    const bound = () =>
      random.chance(0.2) ? combine("min", affine(depth, [0, 1]), small()) : affine(depth, [0, 0, 1]);
    const [low, high] = [bound(), add(bound(), fixed(random.pick([2, size])))];
    const step = random.pick([1, 1, 1, 2, 3, -1, -2]);
    const [first, last] = step > 0 ? [low, high] : [high, low];
    return { kind: "loop", depth, first, last, step, body: body(depth + 1) };
  }
  function body(depth) {
    return Array.from({ length: random.between(1, 3) }, () => {
      if (depth < 3 && random.chance(0.5)) return loop(depth);
      if (random.chance(0.8)) return access(depth);
      return { kind: "guard", condition: condition(depth), then: body(depth), otherwise: [access(depth)] };
    });
  }
  const nests = Array.from({ length: random.between(1, 2) }, () => ({ status: "analyzed", body: [loop(0)] }));
  return { regions, nests };
}

/** Calls `visit(site, address, bytes, write)` for every access of a plan's kernel, by plain interpretation. */
export function interpret(plan, visit) {
  const siteOf = new Map(plan.sites.map(({ node }, site) => [node, site]));
  const indices = [];
  function run(nodes) {
    for (const node of nodes) {
      if (node.kind === "guard") run(evaluate(node.condition, indices) ? node.then : node.otherwise);
      else if (node.kind === "access") {
        const address = plan.regions.get(node.region).base + evaluate(node.offset, indices);
        visit(siteOf.get(node), address, node.reference.type.bytes, node.reference.access === "write");
      } else {
        const last = evaluate(node.last, indices);
        for (let index = evaluate(node.first, indices); (last - index) * node.step >= 0; index += node.step) {
          indices[node.depth] = index;
          run(node.body);
        }
      }
    }
  }
  for (const { nest } of plan.nests) run(nest.body);
}
