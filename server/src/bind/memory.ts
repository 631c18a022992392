import { arrayNamesOf } from "../program/annotations";
import { constantValue } from "../program/arithmetic";
import type { Aggregate, Expression, Place, Reference, Scalar } from "../program/expression";
import { subexpressions } from "../program/walk";
import { datumAt, orArbitrary } from "./datum";
import { evaluateIn, integerIn, valueIn } from "./expressions";
import type { Block, PlanAccess } from "./plan";
import { frameOf, remark, type Run } from "./run";
import { newBlock, read, standIn } from "./scalars";
import type { Value } from "./state";
import { isReal } from "./survey";
import * as sums from "./symbolic";
import { data, minus, number, numberIn, operate, plus, type Sum, times, varies, ZERO } from "./symbolic";

interface Location extends Value {
  readonly subscripts: PlanAccess["subscripts"];
}

const POINTER_BYTES = number(8);

export function locate(run: Run, { root, path }: Place): Location {
  const start = root.kind === "aggregate" ? startOf(run, root) : evaluateIn(run, root);
  const subscripts: Location["subscripts"][number][] = [];
  let sum = start.sum;
  for (const step of path) {
    if (step.kind === "field") sum = plus(sum, number(step.offset));
    else {
      const position = minus(subscriptIn(run, step.index), subscriptIn(run, step.lower));
      const stride = subscriptIn(run, step.stride);
      subscripts.unshift({
        position,
        stride,
        extent: step.extent && numberIn(valueIn(run, step.extent).sum),
      });
      sum = plus(sum, times(position, stride));
    }
  }
  if (start.block || sum.data || root.kind !== "variable") return { block: start.block, sum, subscripts };
  // A null pointer that is used was set by code that we cannot see.
  const { block } = standIn(run, root.variable, () => newBlock(run, "unknown"));
  return { block: start.sum.key === "0" ? block : undefined, sum, subscripts };
}

/** Real arithmetic on indices alone, as in `i * 0.5`, is regular, so no model of data fits it. */
function subscriptIn(run: Run, expression: Expression): Sum {
  const sum = integerIn(run, expression);
  const isData = (each: Expression): boolean =>
    each.kind === "load" ||
    each.kind === "call" ||
    (each.kind === "variable" && (isReal(each.variable.type) || sums.isOpaque(read(run, each.variable).sum)));
  return sums.isOpaque(sum) && subexpressions([expression]).some(isData)
    ? orArbitrary(sum, run.loops.length)
    : sum;
}

function startOf(run: Run, aggregate: Aggregate): Value {
  if (aggregate.within) {
    const { block, sum } = startOf(run, aggregate.within.block);
    return { block, sum: plus(sum, number(aggregate.within.offset)) };
  }
  const { survey, blocks } = run.world;
  const block: Block = blocks.get(aggregate) ?? {
    key: sums.freshKey(),
    origin: survey.outlivesCalls(aggregate) ? "static" : "stack",
    name: aggregate.name,
    position: survey.positionOf(aggregate),
  };
  blocks.set(aggregate, block);
  block.bytes = valueIn(run, aggregate.bytes).sum;
  return { block, sum: ZERO };
}

function access(run: Run, reference: Reference): Location {
  const location = locate(run, reference.place);
  const { block, sum: offset, subscripts } = location;
  if (block) run.output?.push({ kind: "access", reference, block, offset, subscripts });
  else {
    const cause = offset.data ?? "a pointer that cannot be followed";
    remark(run, "obstacle", `the address of \`${reference.text}\` depends on ${cause}`);
  }
  return location;
}

/** Cells are grouped by block and field: a store at a place that varies spoils its group alone. */
function groupOf(block: Block, path: Place["path"]): string {
  return `${block.key}.${path.findLast((step) => step.kind === "field")?.name ?? ""}`;
}

function cellOf(run: Run, group: string, offset: Sum): string {
  return `${group}/${run.state.get(group)?.sum.key}/${offset.key}`;
}

/** Puts a scalar into memory for a call that is given its address. `held` tells what is there later. */
export function lend(run: Run, variable: Scalar): { address: Value; held: () => Value | undefined } {
  const { name, type } = variable;
  const position = run.world.blocksMade++;
  const block: Block = run.world.blocks.get(variable) ?? {
    key: sums.freshKey(),
    origin: "stack",
    name,
    position,
    bytes: number(type.bytes),
  };
  run.world.blocks.set(variable, block);
  const cell = (): string => cellOf(run, groupOf(block, []), ZERO);
  run.state.set(cell(), read(run, variable));
  return { address: { block, sum: ZERO }, held: () => run.state.get(cell()) };
}

export function load(run: Run, reference: Reference): Value {
  const location = access(run, reference);
  const { block, sum: offset } = location;
  const { type, text, place } = reference;
  const loaded = (): Value => ({ sum: data(`\`${text}\`, which is read from memory`) });
  if (!block || sums.isOpaque(offset) || isReal(type)) return loaded();
  const given = type.kind === "pointer" ? undefined : run.world.survey.given(text, frameOf(run).routine);
  if (given !== undefined) return { sum: number(given) };

  const group = groupOf(block, place.path);
  const cell = cellOf(run, group, offset);
  const steady = !varies(offset) && !run.nest?.written.has(group);
  const stored = steady ? run.state.get(cell) : undefined;
  if (steady) run.nest?.trusted.add(group);
  if (stored && !stored.sum.data) return stored;
  if (type.kind !== "pointer") {
    const isSize = steady && (!run.nest || numberIn(offset) !== undefined);
    return isSize
      ? standIn(run, cell, () => ({ sum: sums.unknown(text) }))
      : { sum: elementOf(run, group, location, reference) };
  }
  const isRow = varies(offset) || place.path.at(-1)?.kind === "subscript";
  if (isRow) return rowAt(run, group, location, reference);
  return standIn(run, `${group}/${offset.key}`, () => newBlock(run, "unknown"));
}

/** An integer in memory that nothing is known to have stored. */
function elementOf(run: Run, family: string, { sum, subscripts }: Location, reference: Reference): Sum {
  const { text, type, place } = reference;
  const last = place.path.findLast((step) => step.kind === "subscript");
  const spacing = numberIn(subscripts.at(0)?.stride ?? ZERO) || type.bytes;
  const names = arrayNamesOf(reference);
  return datumAt(operate("/", sum, number(spacing)), {
    label: `\`${text}\``,
    family,
    array: names[0],
    behaviour: run.world.survey.behaviourOf(names, frameOf(run).routine),
    origin: Number(last !== undefined && constantValue(last.lower) !== 0),
    values: type.bytes <= 2 ? 256 ** type.bytes : undefined,
  });
}

/** Where one pointer of an array of them leads. */
function rowAt(run: Run, group: string, location: Location, reference: Reference): Value {
  const rows =
    run.state.get(`${group}/rows`) ??
    standIn(run, `${group}/rows`, () => {
      const rowPitch = times(sums.unknown(reference.text, { pitch: true }), POINTER_BYTES);
      return newBlock(run, "unknown", { rowPitch });
    });
  const pitch = rows.block?.rowPitch ?? run.state.get(`${group}/pitch`)?.sum ?? data("a table of pointers");
  return { block: rows.block, sum: plus(rows.sum, times(rowNumber(location, reference), pitch)) };
}

function rowNumber({ sum, subscripts }: Location, { place }: Reference): Sum {
  const last = place.path.at(-1);
  if (last?.kind !== "field" || !subscripts.length) return operate("/", sum, POINTER_BYTES);
  return operate("/", minus(sum, number(last.offset)), subscripts[0].stride);
}

export function store(run: Run, reference: Reference, value: Value): void {
  const location = access(run, reference);
  const { block, sum: offset } = location;
  if (!block || isReal(reference.type)) return;
  const group = groupOf(block, reference.place.path);
  run.nest?.written.add(group);
  if (run.nest || numberIn(offset) === undefined) run.state.set(group, { sum: sums.unknown(group) });
  if (!run.nest) run.state.set(cellOf(run, group, offset), value);
  else if (value.block) noteRows(run, group, rowNumber(location, reference), value.block, value.sum);
}

/** Learns from a loop that fills a table of pointers: with allocations, or with steps through one array. */
function noteRows(run: Run, group: string, row: Sum, block: Block, offset: Sum): void {
  const atom = sums.soleAtom(row);
  const powers = atom && !offset.data ? sums.powersOf(offset, (each) => each.key === atom.key) : undefined;
  if (powers?.length === 2 && !powers.some(varies)) {
    run.state.set(`${group}/rows`, { block, sum: powers[0] });
    run.state.set(`${group}/pitch`, { sum: powers[1] });
  } else if (varies(row) && block.origin === "heap" && block.bytes && !varies(block.bytes)) {
    run.state.set(`${group}/rows`, newBlock(run, "heap", { rowPitch: block.bytes }));
  }
}
