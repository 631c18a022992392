import { expect, onTestFinished, test } from "vitest";
import { parseCache } from "../../server/src/analysis";
import { Demands } from "../../server/src/lsp/demands";
import { CACHE } from "../cli/fixtures";

/** A column of `a` lies in one set of L1, so every one of the 8 x 64 x 100 reads misses. */
const text = `double a[100][512], sums[8];
void f(void) {
  for (int i = 0; i < 8; i++) sums[i] = 0;
  for (int pass = 0; pass < 8; pass++)
    for (int j = 0; j < 64; j++) {
      double sum = 0;
      for (int i = 0; i < 100; i++) sum += a[i][j];
    }
}`;

const demand = {
  source: { path: "a.c", text },
  options: { machine: parseCache(CACHE), nestAt: text.indexOf("a[i]") },
};

function started() {
  const demands = new Demands();
  onTestFinished(() => demands.close());
  return demands;
}

test("a nest is compared on every design, with progress and with words on the user's machine", async () => {
  const shares = [];
  const { value } = await started().run("compareDesigns", demand, undefined, (share) => shares.push(share));
  expect([value.accesses, value.rows.length, value.assumptions]).toEqual([51_200, 27, []]);
  expect(value.insights.join(" ")).toMatch(/times the bytes of an ideal cache.*page/is);
  expect(shares.length).toBeGreaterThan(3);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
});

test("on DRP hardware the unit asks for each element, and nothing misses", async () => {
  const { value } = await started().run("tryDrp", demand);
  expect(value).toEqual({ accesses: 51_200, misses: 0, elementRequests: 51_200 });
});

test("a comparison can be cancelled, and the next task still runs", async () => {
  const [demands, controller] = [started(), new AbortController()];
  const long = { ...demand, source: { path: "a.c", text: text.replace("pass < 8", "pass < 999") } };
  expect(await demands.run("compareDesigns", long, controller.signal, () => controller.abort())).toEqual({
    status: "cancelled",
  });
  expect(await demands.run("tryDrp", { ...demand, options: { ...demand.options, nestAt: 0 } })).toEqual({
    status: "failed",
    reason: "there is no loop nest here",
  });
});
