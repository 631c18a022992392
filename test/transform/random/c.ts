import { FIELDS, randomData, randomLoops, SIZES, sweeps, VECTOR_EXTENT } from "./loops";

/** Ends every name outside a function. It is replaced when programs share a compilation. */
export const TAG = "q000";

const boundsIn = (statements) =>
  statements.flatMap(({ low, high, body }) => (body ? [low, high, ...boundsIn(body)] : []));

function header({ index, low, high, step, body }, style) {
  const { chance, pick } = style.random;
  const neverWraps =
    step > 0 && /^\d+$/.test(low) && /^[nm] - 1$/.test(high) && !boundsIn(body).join().includes(index);
  const isUnsigned = style.indexType !== "" && neverWraps && chance(0.15);
  const indexType = isUnsigned ? pick(["unsigned ", "unsigned long "]) : style.indexType;
  const start = `${indexType}${index} = ${step > 0 ? low : high}`;
  const below =
    high.endsWith(" - 1") && (isUnsigned || chance(0.9)) ? `< ${high.slice(0, -4)}` : `<= ${high}`;
  const sign = step > 0 ? "+" : "-";
  const steps = Math.abs(step) === 1 ? [`${index}${sign}${sign}`, `${sign}${sign}${index}`] : [];
  const advance = pick([...steps, ...steps, `${index} ${sign}= ${Math.abs(step)}`]);
  return `for (${start}; ${index} ${step > 0 ? below : `>= ${low}`}; ${advance})`;
}

function lines(statements, style) {
  const { chance, pick } = style.random;
  const indented = (body) => lines(body, style).map((line) => style.indent + line);
  return statements.flatMap((each) => {
    if (each.comment) return pick([`/* ${each.comment} */`, `// ${each.comment}`]);
    if (each.observe) return `mix(${each.observe});`;
    if (each.jump) return each.jump === "exit" ? "break;" : "continue;";
    if (each.condition) {
      const [test, then] = [`if (${each.condition})`, indented([each.then])];
      if (!each.otherwise) return [test, ...then];
      const otherwise = indented([each.otherwise]);
      return chance(0.5)
        ? [`${test} {`, ...then, "} else", ...otherwise]
        : [`if (!(${each.condition}))`, ...otherwise, "else", ...then];
    }
    const remark = chance(0.05) ? " // as it was" : "";
    if (each.declares) return `const double ${each.target} = ${each.value};`;
    if (each.target) return `${each.target} ${each.adds ? "+=" : "="} ${each.value};${remark}`;
    const [head, body] = [header(each, style), indented(each.body)];
    if (chance(0.05) && !body.join().includes("//"))
      return `${head} { ${body.map((line) => line.trim()).join(" ")} }`;
    if (each.body.length === 1 && chance(0.5)) {
      return body.length === 1 && chance(0.2) ? `${head} ${body[0].trim()}` : [head + remark, ...body];
    }
    return [...(style.isAllman ? [head + remark, "{"] : [`${head} {${remark}`]), ...body, "}"];
  });
}

/** How the kernel's arrays are declared, passed and subscripted. */
function storageOf(random, data) {
  const { chance, pick } = random;
  const kind = pick(["static", "static", "static", "extern", "local", "rows", "rows", "flat", "flat"]);
  const isPassed = kind === "rows" || kind === "flat";
  const extent = chance(0.6) ? "EXTENT" : String(data.extent);
  const lead = isPassed && chance(0.4) ? "ld" : extent;
  const qualifier = chance(0.6) ? "restrict " : "";
  const real = chance(0.15) ? "float" : "double";
  const typeOf = (array) => (array.isRecord ? `struct cell_${TAG}` : real);
  const stored = ({ name }) => (kind === "local" ? name : `${name}_${TAG}`);
  const extents = (rank, each) => (rank === 1 ? `[${VECTOR_EXTENT}]` : `[${each}]`.repeat(rank));
  const flattened = (subscripts, row) =>
    subscripts.reduce((sum, each) => `${/ /.test(sum) ? `(${sum})` : sum} * ${row} + ${each}`);
  const spelling = (nameOf, row) => (array, subscripts, field) =>
    `${nameOf(array)}[${kind === "flat" ? flattened(subscripts, row) : subscripts.join("][")}]${field ? `.${field}` : ""}`;

  function declaration(array) {
    const isFlat = kind === "flat" && array.rank > 1;
    const shape = isFlat ? `[${Array(array.rank).fill(extent).join(" * ")}]` : extents(array.rank, extent);
    return `${kind === "extern" || kind === "local" ? "" : "static "}${typeOf(array)} ${stored(array)}${shape};`;
  }
  function parameter(array) {
    if (kind === "flat" || array.rank === 1) return `${typeOf(array)} *${qualifier}${array.name}`;
    return `${real} (*${qualifier}${array.name})${`[${lead}]`.repeat(array.rank - 1)}`;
  }
  const inKernel = spelling(isPassed ? ({ name }) => name : stored, lead);
  const [, second] = data.arrays;
  const hasMacro = chance(0.15);
  const actuals = data.arrays.map(stored);
  if (!qualifier && !data.isCubic && chance(0.4)) actuals[1] = actuals[0] + pick(["", " + 1"]);
  return {
    kind,
    real,
    stored,
    declarations: data.arrays.map(declaration),
    parameters: isPassed ? [...(lead === "ld" ? ["int ld"] : []), ...data.arrays.map(parameter)] : [],
    actuals: isPassed ? [...(lead === "ld" ? [extent] : []), ...actuals] : [],
    macros: hasMacro ? [`#define B(row, column) ${inKernel(second, ["(row)", "(column)"])}`] : [],
    inKernel: (array, subscripts, field) =>
      hasMacro && array === second ? `B(${subscripts.join(", ")})` : inKernel(array, subscripts, field),
    outside: spelling(stored, extent),
  };
}

/** Code that can tell how the arrays are laid out. */
function layoutWatchers({ chance, pick }, data, { stored, real }) {
  const name = stored(pick(data.arrays));
  const watchers = [`mix(sizeof ${name});`, `mix(sizeof(${name}[0]));`, `dump(${name}, 1 << 9);`];
  return chance(0.2) ? [pick([...watchers, `mix(((${real} *)${name})[70]);`])] : [];
}

export function randomC(random) {
  const { chance, pick } = random;
  const data = randomData(random);
  const storage = storageOf(random, data);
  const { real, declarations } = storage;
  const isLocal = storage.kind === "local";
  const indent = pick(["  ", "    ", "\t"]);
  const style = { random, indent, indexType: pick(["", "", "int ", "int ", "long "]), isAllman: chance(0.2) };
  const routine = (head, body) => [`${head} {`, ...body.map((line) => indent + line), "}", ""];
  const sweep = (statementFor) =>
    lines(sweeps(data, storage.outside, statementFor), { ...style, indexType: "int " });

  const fill = sweep((target) => ({ target, value: "noise()" }));
  const observe = [...sweep((observe) => ({ observe })), ...layoutWatchers(random, data, storage)];
  const loops = lines(randomLoops(random, data, storage.inKernel), style);
  const parameters = ["int n", "int m", ...storage.parameters].join(", ");
  const call = `kernel_${TAG}(${["n", "m", ...storage.actuals].join(", ")});`;
  const hasRecords = data.arrays.some(({ isRecord }) => isRecord);
  return [
    ...(chance(0.2) ? ["#include <stdlib.h>"] : []),
    `#define EXTENT ${data.extent}`,
    ...storage.macros,
    "double noise(void);",
    "void mix(double), dump(const void *, int), show(void);",
    "",
    ...(hasRecords ? [`struct cell_${TAG} { ${real} ${FIELDS.join(", ")}; };`] : []),
    ...(isLocal ? [] : declarations),
    "",
    ...routine(`${pick(["static ", "static ", ""])}void kernel_${TAG}(${parameters})`, [
      ...(isLocal ? declarations : []),
      "int i = -1, j = -2, k = -3, ii = 5;",
      `${pick([real, "double"])} s = 0.5, t = 0.25;`,
      ...(isLocal ? [...fill, ...loops, ...observe] : loops),
    ]),
    ...routine(`static void trial_${TAG}(int n, int m)`, [
      ...(isLocal ? [call] : [...fill, call, ...observe]),
      "show();",
    ]),
    ...routine("int main(void)", [...SIZES.map((size) => `trial_${TAG}(${size.join(", ")});`), "return 0;"]),
  ].join(chance(0.1) ? "\r\n" : "\n");
}
