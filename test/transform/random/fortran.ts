import { TAG } from "./c";
import { FIELDS, randomData, randomLoops, SIZES, sweeps, VECTOR_EXTENT } from "./loops";

const LAST_COLUMN = 72;

/** A line is a string of code, or has a `comment`, or `code` and a `label`. */
const indented = (line) => (typeof line === "string" ? `  ${line}` : { ...line, code: `  ${line.code}` });

function loopLines(loop, style, sharedLabel) {
  const { chance } = style.random;
  const { index, low, high, step, body } = loop;
  const control = `${index} = ${(step > 0 ? [low, high] : [high, low]).concat(step === 1 ? [] : step).join(", ")}`;
  if (!sharedLabel && !chance(style.labelShare)) {
    const name = chance(0.1) ? `sweep${style.nextLabel()}` : "";
    const end = `${chance(0.8) ? "end do" : "enddo"} ${name}`.trim();
    const [head, inner] = [`${name && `${name}: `}do ${control}`, lines(body, style)];
    if (!style.isFixed && chance(0.05) && inner.every((line) => typeof line === "string"))
      return [[head, ...inner, end].map((line) => line.trim()).join("; ")];
    return [head, ...inner.map(indented), end];
  }
  const label = sharedLabel ?? style.nextLabel();
  const last = body.at(-1);
  const first = lines(body.slice(0, -1), style);
  let ending;
  if (last.body && chance(0.4)) ending = loopLines(last, style, label).map(indented);
  else if (last.target && chance(0.3)) ending = [indented({ label, code: lines([last], style)[0] })];
  else ending = [...lines([last], style).map(indented), { label, code: "continue" }];
  return [`do ${label} ${control}`, ...first.map(indented), ...ending];
}

function lines(statements, style) {
  return statements.flatMap((each) => {
    if (each.comment) return each;
    if (each.observe) return `call mix(dble(${each.observe}))`;
    if (each.jump) return each.jump;
    if (each.target) return `${each.target} = ${each.adds ? `${each.target} + ` : ""}${each.value}`;
    if (each.body) return loopLines(each, style);
    const then = lines([each.then], style);
    const test = `if (${each.condition.replace(">", ".gt.")})`;
    if (then.length === 1 && style.random.chance(0.5)) return `${test} ${then}`;
    const otherwise = each.otherwise ? ["else", ...lines([each.otherwise], style).map(indented)] : [];
    return [`${test} then`, ...then.map(indented), ...otherwise, "end if"];
  });
}

function pieces(code, width) {
  if (code.length <= width) return [code];
  const cut = code.lastIndexOf(" ", width);
  return [code.slice(0, cut), ...pieces(`    ${code.slice(cut)}`, width)];
}

function inForm(line, at, { isFixed, isUpper, isNumbered, margin }) {
  const { comment, label = "", code } = typeof line === "string" ? { code: line } : line;
  if (comment) return isFixed ? `C     ${comment}` : `  ! ${comment}`;
  const parts = pieces(margin + (isUpper ? code.toUpperCase() : code), isFixed ? LAST_COLUMN - 6 : 100);
  if (!isFixed) return `${label && `${label} `}${parts.join(" &\n")}`;
  return parts
    .map((part, row) => (row === 0 ? `${label.padStart(5)} ` : "     &") + part)
    .map((card) => (isNumbered ? `${card.padEnd(LAST_COLUMN)}SEQ${String(at).padStart(5, "0")}` : card))
    .join("\n");
}

/** Where the arrays are declared: for the kernel, for its caller, or in a module that both use. */
function storageOf(random, data) {
  const { chance, pick } = random;
  const kind = pick([
    "common",
    "common",
    "module",
    "module",
    "dummy",
    "dummy",
    "local",
    "allocatable",
    "pointer",
  ]);
  const { arrays, base } = data;
  const extent = chance(0.6) ? "nx" : String(data.extent);
  const bounds = (size) => (base === 1 ? size : `0:${size} - 1`);
  const shape = ({ name, rank }, size = extent) =>
    `${name}(${Array(rank)
      .fill(bounds(rank === 1 ? VECTOR_EXTENT : size))
      .join(", ")})`;
  const deferred = ({ name, rank }) => `${name}(${Array(rank).fill(":").join(", ")})`;
  const real = pick(["real(8)", "real(8)", "double precision", "real*8", "real(4)"]);
  const typeOf = (array) => (array.isRecord ? "type(cell)" : real);
  const declared = (size) => arrays.map((array) => `${typeOf(array)} ${shape(array, size)}`);
  const withAttribute = (attribute) =>
    arrays.map((array) => `${typeOf(array)}, ${attribute} :: ${deferred(array)}`);
  const allocations = arrays.map((array) => `allocate(${shape(array)})`);
  const names = arrays.map(({ name }) => name);
  const none = { shared: [], kernel: [], caller: [], setUp: [], dummies: [], actuals: [] };

  if (kind === "local") return { ...none, isLocal: true, kernel: declared() };
  if (kind === "allocatable")
    return { ...none, isLocal: true, kernel: withAttribute("allocatable"), setUp: allocations };
  if (kind === "pointer") {
    const overlap = !data.isCubic && chance(0.5) ? ["b => a"] : [];
    return { ...none, shared: withAttribute("pointer"), setUp: [...allocations, ...overlap] };
  }
  if (kind === "module") {
    const overlay = chance(0.2) ? [`equivalence (a(${Array(arrays[0].rank).fill(1)}), b(2, 1))`] : [];
    return { ...none, shared: [...declared(), ...overlay] };
  }
  if (kind === "common") {
    const block = [...declared(), `common /c${TAG}/ ${names.join(", ")}`];
    return { ...none, isCommon: true, kernel: block, caller: block };
  }
  const kernel = ["integer ld", ...declared(pick(["ld", extent]))];
  return { ...none, kernel, caller: declared(), dummies: ["ld", ...names], actuals: [extent, ...names] };
}

/** Code that can tell how the arrays are laid out. */
function layoutWatchers({ chance, pick }, { arrays }) {
  const { name } = pick(arrays);
  const watchers = [`call mix(dble(size(${name})))`, `call mix(dble(ubound(${name}, 1)))`];
  const wholes = ["call dump(b, 200)", "call dump(b(2, 1), 200)", "call mix(sum(b))", "write (*, *) w(:, 2)"];
  return chance(0.25) ? [pick([...watchers, ...wholes])] : [];
}

export function randomFortran(random, isFixed) {
  const { chance, pick } = random;
  const data = { ...randomData(random), base: pick([1, 1, 0]) };
  const storage = storageOf(random, data);
  const { isLocal, setUp } = storage;
  let labels = 0;
  const style = {
    random,
    isFixed,
    labelShare: pick(isFixed ? [0, 0.7, 1] : [0, 0, 0, 0.5]),
    nextLabel: () => String(10 * ++labels),
  };
  const element = ({ name }, subscripts, field) =>
    `${name}(${subscripts.toReversed().join(", ")})${field ? `%${field}` : ""}`;
  const sweep = (statementFor) => lines(sweeps(data, element, statementFor), style);

  const fill = [...setUp, ...sweep((target) => ({ target, value: "noise()" }))];
  const observe = [...sweep((observe) => ({ observe })), ...layoutWatchers(random, data)];
  const loops = lines(randomLoops(random, data, element), style);
  const call = `call kernel_${TAG}(${["n", "m", ...storage.actuals].join(", ")})`;

  const hasRecords = data.arrays.some(({ isRecord }) => isRecord);
  const hasModule = hasRecords || storage.shared.length > 0;
  const constant = ["integer nx", `parameter (nx = ${data.extent})`];
  const record = [
    "type cell",
    ...(storage.isCommon ? ["  sequence"] : []),
    `  real(8) :: ${FIELDS.join(", ")}`,
    "end type",
  ];
  const unit = (kind, name, body) => [`${kind} ${name}`, ...body.map(indented), `end ${kind}`];
  const isImplicit = chance(0.3);
  const opening = [
    ...(hasModule ? [`use data_${TAG}`] : []),
    ...(isImplicit
      ? ["implicit double precision (a-h, o-z)"]
      : ["implicit none", "integer n, m, i, j, k, ii", "real(8) h, s, t"]),
    ...(hasModule ? [] : constant),
    "real(8) noise",
  ];
  const form = {
    isFixed,
    isUpper: chance(isFixed ? 0.5 : 0.1),
    isNumbered: chance(0.15),
    margin: " ".repeat(pick([0, 0, 0, 30])),
  };
  return [
    ...(hasModule
      ? unit("module", `data_${TAG}`, [...constant, ...(hasRecords ? record : []), ...storage.shared])
      : []),
    ...unit("subroutine", `kernel_${TAG}(${["n", "m", ...storage.dummies].join(", ")})`, [
      ...opening,
      ...storage.kernel,
      ...(isLocal ? fill : []),
      ...["i = -1", "j = -2", "k = -3", "ii = 5", "s = 0.5", "t = 0.25"],
      ...loops,
      ...(isLocal ? observe : []),
    ]),
    ...unit("subroutine", `trial_${TAG}(n, m)`, [
      ...opening,
      ...storage.caller,
      ...(isLocal ? [call] : [...fill, call, ...observe]),
      "call show",
    ]),
    ...unit(
      "program",
      `main_${TAG}`,
      SIZES.map((size) => `call trial_${TAG}(${size.join(", ")})`),
    ),
  ]
    .map((line, at) => `${inForm(line, at, form)}\n`)
    .join("")
    .replaceAll("\n", chance(0.1) ? "\r\n" : "\n");
}
