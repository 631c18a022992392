import { analyze, parseCache } from "../../../server/src/analysis";
import { readFortran } from "../../../server/src/frontend/fortran";
import { parserFor } from "../../../server/src/frontend/parser";
import { nestsIn } from "../../../server/src/bind/resolve";
import { TRANSFORMS } from "../../../server/src/transform";
import { statementsIn } from "../../../server/src/program/walk";

const parser = await parserFor("fortran");

export function read(text, { fixed = false, files = {}, modules = {}, defines = [], path = "a.f" } = {}) {
  const language = fixed ? "fortran-fixed" : "fortran-free";
  return readFortran(parser, text, {
    path,
    language,
    includePaths: [],
    defines,
    readFile: (path) => files[path],
    findModule: (name) => modules[name],
  });
}

export const routine = (program, name = "kernel") => program.routines.find((each) => each.name === name);
export const all = (body, kind) => statementsIn(body).filter((each) => each.kind === kind);
export const reasons = (program) =>
  program.routines.flatMap(({ body }) => all(body, "unsupported")).map(({ reason }) => reason);

/** The reports on all nests of a free-form text, simulated exactly. */
export async function nestsOf(text, assume = {}) {
  const options = { machine: parseCache("L1=32K:8:64,L2=1M:16:64"), exact: true, assume };
  return (await analyze({ path: "a.f90", text }, options, { readFile: () => undefined })).nests;
}

/** The titles of the rewrites of `kernel` that are called safe. */
export function safeRewrites(program) {
  const kernel = routine(program);
  return nestsIn(kernel.body)
    .flatMap((nest) => TRANSFORMS.flatMap((each) => each.consider({ program, routine: kernel, nest })))
    .flatMap((verdict) =>
      verdict.kind === "rewrite" && verdict.conditions.length === 0 ? verdict.title : [],
    );
}

function showPlace({ root, path }) {
  const steps = path.map((step) => (step.kind === "field" ? `.${step.name}` : `[${showValue(step.index)}]`));
  return (root.kind === "aggregate" ? root.name : showValue(root)) + steps.join("");
}

export function showValue(value) {
  const list = (values) => values.map(showValue).join(", ");
  switch (value.kind) {
    case "constant":
      return String(value.value);
    case "variable":
      return value.variable.name.replace("dimension ", "#");
    case "load":
      return showPlace(value.reference.place);
    case "address":
      return `&${showPlace(value.place)}`;
    case "binary":
      return `(${showValue(value.left)} ${value.operator} ${showValue(value.right)})`;
    case "select":
      return `(${showValue(value.condition)} ? ${showValue(value.then)} : ${showValue(value.otherwise)})`;
    case "convert":
      return `${value.type.kind}(${showValue(value.operand)})`;
    case "allocate":
      return `allocate(${showValue(value.bytes)})`;
    case "opaque":
      return value.operands.length > 0 ? `${value.text}{${list(value.operands)}}` : `{${value.text}}`;
    default:
      return `${value.callee}(${list(value.arguments)})`;
  }
}

/** One line for each statement, with subscripts slowest first. */
export function show(body) {
  return body.map((each) => {
    const block = (inner) => `{ ${show(inner).join("; ")} }`;
    switch (each.kind) {
      case "loop":
        return `for ${showValue({ kind: "variable", variable: each.index })} = ${[each.first, each.last, each.step].map(showValue).join(", ")} ${block(each.body)}`;
      case "branch":
        return `if ${showValue(each.condition)} ${block(each.then)}${each.otherwise.length > 0 ? ` else ${block(each.otherwise)}` : ""}`;
      case "assign":
        return `${each.target.name} = ${showValue(each.value)}`;
      case "store":
        return `${showPlace(each.target.place)} = ${showValue(each.value)}`;
      case "evaluate":
        return `${each.inputOutput ? "io " : ""}${each.values.map(showValue).join(", ")}${each.clobbers?.length ? ` sets ${each.clobbers.map(({ name }) => name)}` : ""}`;
      case "jump":
        return [each.to, each.depth ?? each.label ?? (each.value && showValue(each.value))].join(" ").trim();
      case "label":
        return `${each.name}:`;
      default:
        return `${each.isLoop ? "skipped" : "unread"}: ${each.reason}`;
    }
  });
}
