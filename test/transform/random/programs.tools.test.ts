// STRIDEWISE_PROGRAMS=1000 tries that many programs, and STRIDEWISE_PROGRAMS=417-417 repeats one.
import { createPatch } from "diff";
import { expect, test } from "vitest";
import { TRANSFORMS } from "../../../server/src/transform";
import { randomFrom } from "../../support/random.mjs";
import { randomC } from "./c";
import { outcomesOf } from "./compilers";
import { randomFortran } from "./fortran";
import { SIZES } from "./loops";
import { safeRewrites } from "./rewrites";

const QUICK_SHARE = 90;
const PROGRAMS_PER_COMPILATION = 25;
const SUFFIXES = ["c", "f90", "c", "f"];

const [last, first = 1] = String(process.env.STRIDEWISE_PROGRAMS ?? QUICK_SHARE)
  .split("-")
  .map(Number)
  .reverse();
const seeds = Array.from({ length: last - first + 1 }, (_, at) => first + at);

async function programOf(seed, suffix) {
  const random = randomFrom(seed);
  const text = suffix === "c" ? randomC(random) : randomFortran(random, suffix === "f");
  return safeRewrites(`random.${suffix}`, text, random).then(
    (rewrites) => ({ seed, text, rewrites }),
    (error) => ({
      seed,
      text,
      rewrites: [],
      crash: `program ${seed} cannot be analysed: ${error.stack}\n${text}`,
    }),
  );
}

/** Says what is wrong with each rewrite that fails. */
function faultsOf(suffix, programs) {
  const texts = programs.flatMap(({ text, rewrites }) => [text, ...rewrites.map((each) => each.text)]);
  const outcomes = outcomesOf(suffix, texts);
  return programs.flatMap(({ seed, text, rewrites }) => {
    const [before, ...after] = outcomes.splice(0, 1 + rewrites.length);
    if (before.fault) return [`program ${seed} itself ${before.fault}\n${text}`];
    expect(before.output.split("\n").length).toBeGreaterThan(SIZES.length);
    return rewrites.flatMap((rewrite, at) => {
      if (after[at].output === before.output) return [];
      const patch = createPatch(`random.${suffix}`, text, rewrite.text, "", "", { context: 20 });
      const fault = after[at].fault?.slice(0, 1000) ?? "changes the output";
      return [`program ${seed}, ${rewrite.transform}: "${rewrite.title}" ${fault}\n${patch}`];
    });
  });
}

test("every safe rewrite of a random program prints the same bytes", { timeout: 3_600_000 }, async () => {
  const counts = Object.fromEntries(
    TRANSFORMS.map(({ name }) => [name, { c: 0, f90: 0, f: 0, "of them vouched": 0 }]),
  );
  const faults = [];
  for (const suffix of new Set(SUFFIXES)) {
    const waiting = seeds.filter((seed) => SUFFIXES[seed % SUFFIXES.length] === suffix);
    while (waiting.length > 0) {
      const programs = [];
      for (const seed of waiting.splice(0, PROGRAMS_PER_COMPILATION))
        programs.push(await programOf(seed, suffix));
      for (const { transform, isVouched } of programs.flatMap(({ rewrites }) => rewrites)) {
        counts[transform][suffix]++;
        if (isVouched) counts[transform]["of them vouched"]++;
      }
      faults.push(
        ...programs.flatMap(({ crash }) => crash ?? []),
        ...faultsOf(
          suffix,
          programs.filter(({ rewrites }) => rewrites.length > 0),
        ),
      );
    }
  }
  console.table(counts);
  for (const fault of faults) console.error(fault);
  expect(faults.map((fault) => fault.split("\n")[0])).toEqual([]);
  if (seeds.length < QUICK_SHARE) return;
  const untried = Object.keys(counts).filter((name) =>
    Object.values(counts[name]).every((count) => count === 0),
  );
  expect(untried).toEqual([]);
});

test.each(["c", "f90", "f"])(
  "a changed result, a stray subscript and bad syntax all show: %s",
  async (suffix) => {
    const { text } = await programOf(1, suffix);
    const wrong = [
      text.replace(/ii = 5/i, "ii = 6"),
      text.replace(/(<= |, )(40|41|47|48|63|64)\b/g, (_, before) => `${before}99`),
      text.replace(/ii = 5/i, "ii = )"),
    ];
    const faults = faultsOf(suffix, [
      { seed: 1, text, rewrites: [text, ...wrong].map((each) => ({ text: each })) },
    ]);
    expect(
      faults.map((fault) => /changes the output|fails when run|does not compile/.exec(fault)[0]),
    ).toEqual(["changes the output", "fails when run", "does not compile"]);
  },
);
