import { expect, it } from "vitest";
import { Engine } from "../../server/src/cache/engine";
import { Census } from "../../server/src/predict/census";
import { tracksOf } from "../../server/src/predict/track";
import { planOf } from "../../server/src/trace/plan";
import { interpret, randomKernel } from "../support/kernels";
import { levelsOf } from "../support/naive-cache";
import { randomFrom } from "../support/random.mjs";

it("lists the lines that random kernels touch: never one too many, and all of them where it claims no error", () => {
  const engine = new Engine(levelsOf([4, 2, 64]));
  let [found, touched] = [0, 0];
  for (let seed = 0; seed < 200; seed++) {
    const plan = planOf(randomKernel(randomFrom(seed)), 64);
    const lines = new Set();
    interpret(plan, (_, address) => lines.add(Math.floor(address / 64)));
    engine.start(plan.sites.length);
    const census = new Census(engine, 0, plan, Infinity);
    const { all } = tracksOf(
      plan.nests.flatMap((nest) => nest.body),
      64,
    );
    const takes = plan.nests.map((nest) => census.take(nest, all));
    const { total } = takes.at(-1);
    expect(total, `seed ${seed}`).toBeLessThanOrEqual(lines.size);
    if (takes.every(({ error }) => error === 0)) expect(total, `seed ${seed}`).toBe(lines.size);
    [found, touched] = [found + total, touched + lines.size];
  }
  expect(found).toBeGreaterThan(0.99 * touched);
});
