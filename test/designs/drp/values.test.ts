import { expect, test, vi } from "vitest";
import { drp } from "../../../server/src/designs/drp";
import { compile } from "../../../server/src/designs/drp/compiler";
import { Execution } from "../../../server/src/designs/drp/execution";
import * as stores from "../../../server/src/designs/drp/stores";
import { valuesOf } from "../../../server/src/designs/parameters";
import { interpret } from "../../support/kernels";
import { randomFrom } from "../../support/random.mjs";
import { Bytes, hardwareOf, workloadOf } from "./support";

function randomSource({ pick, between, chance }) {
  const index = () => `${pick(["i", "i", "j", "j", "2 * j", "i + j", "20 - j", "3"])} + ${between(0, 2)}`;
  const element = () => (chance(0.1) ? "y[i * j]" : `${pick(["a", "a", "b", "c"])}[${index()}][${index()}]`);
  const statement = () =>
    `${pick(["", "", "", "if (j > i) "])}${pick([element(), "s"])} ${pick(["=", "=", "+="])} ${element()} + ${element()};`;
  const inner = () =>
    `for (int j = ${pick(["0; j < 19; j++", "i; j < 15; j++", "0; j < i; j++", "18; j >= 0; j -= 2", "0; j < 2; j++"])}) {
      ${statement()} ${chance(0.5) ? statement() : ""} }`;
  const beside = () => pick(["", "", "", "a[i][3] = 0;", "b[i + 1][i] = s;", inner()]);
  return `double a[44][44], y[400]; float b[44][44]; char c[44][44];
    double f(void) { double s = 0;
      for (int i = ${pick(["0; i < 9; i++", "10; i > 0; i--", "0; i < 12; i += 2"])}) { ${beside()} ${inner()} ${beside()} }
      return s; }`;
}

/** Whether the compiled nest reads the bytes that the written one reads from a flat memory. */
async function carry(seed) {
  const random = randomFrom(seed);
  const text = randomSource(random);
  const settings = {
    L1: random.pick(["256:1:16", "768:3:32", "2K:2:16", "8K:1:16"]),
    writePolicy: random.pick(["no-allocate", "allocate", "write-through"]),
    bufferBytes: random.pick([16, 32, 128]),
  };
  const subject = { ...(await workloadOf(text)).subject, mostAccesses: Infinity, checkpoint() {} };
  const values = valuesOf(drp, settings);
  const [flat, carried] = [0, 1].map(() => new Bytes(values.L1.lineBytes));
  interpret(subject.plan, (_, address, bytes, write) =>
    flat[write ? "store" : "load"](-1, address, bytes, true),
  );
  const sites = subject.plan.sites.length;
  const hardware = hardwareOf(settings, sites, carried);
  const execution = new Execution(subject, compile(subject, values), hardware);
  execution.run();
  const { counters } = hardware.finish();
  return {
    text,
    counters,
    relocated: execution.relocatedReads,
    isSame: carried.loaded.join() === flat.loaded.join(),
  };
}

test("every read of a compiled nest returns the last write", async () => {
  let [relocating, evicting] = [0, 0];
  for (let seed = 0; seed < 120; seed++) {
    const { text, counters, relocated, isSame } = await carry(seed);
    expect(isSame, text).toBe(true);
    if (relocated > 0) relocating++;
    if (counters.bufferReadMisses > 0) evicting++;
  }
  expect(relocating).toBeGreaterThan(60);
  expect(evicting).toBeGreaterThan(20);
});

test("without the test for stores, some do not", async () => {
  const spy = vi.spyOn(stores, "checkStores").mockReturnValue({ conditions: [] });
  let wrong = 0;
  for (let seed = 0; seed < 20; seed++) if (!(await carry(seed)).isSame) wrong++;
  spy.mockRestore();
  expect(wrong).toBeGreaterThan(0);
});
