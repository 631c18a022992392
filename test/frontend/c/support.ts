import { readC } from "../../../server/src/frontend/c";
import { parserFor } from "../../../server/src/frontend/parser";
import { constantValue } from "../../../server/src/program/arithmetic";
import { childrenOf } from "../../../server/src/program/walk";

const parser = await parserFor("c");

export function optionsWith({ files = {}, defines = [], includePaths = [] } = {}) {
  return { path: "/p/main.c", language: "c", includePaths, defines, readFile: (path) => files[path] };
}

export const read = (text, options?) => readC(parser, text, optionsWith(options));

function showPlace({ root, path }) {
  const steps = path.map((step) =>
    step.kind === "field"
      ? `.${step.name}@${step.offset}`
      : `[${show(step.index)}:${show(step.stride)}${step.extent ? `<${show(step.extent)}` : ""}]`,
  );
  return (root.kind === "aggregate" ? root.name : `*${show(root)}`) + steps.join("");
}

/** A subscript is shown as `[index:stride<extent]`, and a hidden scalar as `t`. */
export function show(node) {
  if (Array.isArray(node)) return node.map(show).join("; ");
  const name = (scalar) => (scalar.storage === "hidden" ? "t" : scalar.name);
  const shown = {
    constant: () => String(node.value),
    variable: () => name(node.variable),
    load: () => showPlace(node.reference.place),
    address: () => `&${showPlace(node.place)}`,
    binary: () => String(constantValue(node) ?? `(${show(node.left)} ${node.operator} ${show(node.right)})`),
    select: () => `(${show(node.condition)} ? ${show(node.then)} : ${show(node.otherwise)})`,
    convert: () => `${node.type.kind}${node.type.bytes}(${show(node.operand)})`,
    allocate: () => `allocate(${show(node.bytes)})`,
    opaque: () => `<${[node.text, ...node.operands.map(show)].join(" ")}>`,
    call: () => `${node.callee}(${node.arguments.map(show).join(", ")})`,
    loop: () =>
      `for ${name(node.index)} ${show(node.first)}..${show(node.last)} ${node.progression} ${show(node.step)} {${show(node.body)}}`,
    branch: () => `if ${show(node.condition)} {${show(node.then)}} else {${show(node.otherwise)}}`,
    assign: () => `${name(node.target)} = ${show(node.value)}`,
    store: () => `${showPlace(node.target.place)} = ${show(node.value)}`,
    evaluate: () => `${node.inputOutput ? "io" : "do"} ${node.values.map(show).join(", ")}`,
    jump: () => node.to,
    label: () => "label:",
    unsupported: () => `unsupported {${show(node.body)}}`,
  };
  return shown[node.kind]();
}

/** The outermost loops, counted or not. */
export function nestsIn(body) {
  return body.flatMap((each) => (each.kind === "loop" || each.isLoop ? [each] : nestsIn(childrenOf(each))));
}
