import { expect, it } from "vitest";
import { paceOf } from "../../server/src/advice/inner-loop";
import { createBinder } from "../../server/src/bind";
import { readerFor } from "../../server/src/frontend";

it.each([
  ["x[i] = y[i] + y[i - 1];", "vector"],
  ["x[i] = x[i + 1];", "vector"],
  ["t = y[i]; x[i] = t * t;", "vector"],
  ["x[i] = y[2 * i];", "scalar"],
  ["x[i] = x[i - 1] + y[i];", "serial"],
  ["x[0] += y[i];", "serial"],
  ["t += y[i];", "serial"],
])("runs `%s` as a %s loop", async (body, pace) => {
  const text = `double x[999], y[999]; void f(double t) { for (int i = 1; i < 400; i++) { ${body} } }`;
  const options = { path: "a.c", language: "c", includePaths: [], defines: [], readFile: () => undefined };
  const program = (await readerFor("c"))(text, options);
  const [nest] = createBinder(program, { assume: {} })(program.routines[0]).nests;
  expect(paceOf(nest.body[0])).toBe(pace);
});
