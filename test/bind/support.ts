import { expect } from "vitest";
import { createBinder } from "../../server/src/bind";
import { evaluate } from "../../server/src/bind/formula";
import { readerFor } from "../../server/src/frontend";

/** Binds the routine named `kernel`. */
export async function bind(text, { assume = {}, language = "c" } = {}) {
  const read = await readerFor(language);
  const program = read(text, { path: "test", language, includePaths: [], defines: [], readFile() {} });
  return createBinder(program, { assume })(program.routines.find(({ name }) => name === "kernel"));
}

/** Every access in order, as `a+8` for a read and `a+8!` for a write. */
export function trace(kernel) {
  const found = [];
  const walk = (nodes, indices) => {
    for (const node of nodes) {
      if (node.kind === "access") {
        const mark = node.reference.access === "write" ? "!" : "";
        found.push(`${node.region.name}+${evaluate(node.offset, indices)}${mark}`);
      } else if (node.kind === "guard") {
        walk(evaluate(node.condition, indices) ? node.then : node.otherwise, indices);
      } else {
        const last = evaluate(node.last, indices);
        for (let at = evaluate(node.first, indices); (last - at) * node.step >= 0; at += node.step) {
          walk(node.body, [...indices, at]);
        }
      }
    }
  };
  for (const nest of kernel.nests) {
    expect(nest.reason).toBeUndefined();
    walk(nest.body, []);
  }
  return found;
}

/** The trace of a JavaScript twin of the kernel, which reports 8-byte elements by their number. */
export function traceOf(twin) {
  const found = [];
  twin(
    (name, element) => found.push(`${name}+${8 * element}`),
    (name, element) => found.push(`${name}+${8 * element}!`),
  );
  return found;
}

export const assumptionsOf = (kernel) => kernel.nests.flatMap((nest) => nest.assumptions);

export function accessesOf(nodes) {
  return nodes.flatMap((node) =>
    node.kind === "access" ? [node] : accessesOf(node.body ?? [...node.then, ...node.otherwise]),
  );
}

/** The 8-byte elements of one array that are touched, in order. */
export function elementsOf(kernel, name) {
  const own = trace(kernel).filter((access) => access.startsWith(`${name}+`));
  return own.map((access) => parseInt(access.slice(name.length + 1)) / 8);
}
