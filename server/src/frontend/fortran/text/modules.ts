import { basename } from "node:path";
import { languageOf } from "../../language";
import type { ReadOptions } from "../../reader";
import { readSource, type Source } from "./includes";
import type { Line } from "./lines";
import { spanOf, whole } from "./piece";
import { splitUnits, type Unit } from "./units";

const MOST_MODULE_STATEMENTS = 500_000;
const NEEDS = /^(?:use(?: *, *non_intrinsic *::| *::| ) *([a-z][\w$]*) *(?:,|$)|submodule *\( *([\w$]+))/;

export interface Units extends Source {
  /** Those of the file come first. */
  readonly units: readonly Unit[];
}

const linesOf = (unit: Unit): Line[] => [
  unit.first,
  ...unit.lines,
  ...[...unit.interfaces, ...unit.contained].flatMap(linesOf),
  unit.last,
];

/** The units of a file, and the modules from other files that they need. Each is sought once, which ends cycles. */
export function readUnits(text: string, options: ReadOptions): Units {
  const source = readSource(text, options);
  const lines = [...source.lines];
  const units = splitUnits(lines);
  const sought = new Set(units.flatMap(({ kind, name }) => (kind === "module" ? [name] : [])));
  const files = new Map<string, Unit[]>();
  let { partial } = source;

  function unitsIn(path: string, user: Line): Unit[] {
    const contents = options.readFile(path);
    if (contents === undefined) return [];
    const other = readSource(
      contents,
      { ...options, path, language: languageOf(path) ?? options.language },
      { file: basename(path), span: { ...spanOf(whole(user)), indirect: true } },
    );
    partial ||= other.partial;
    return splitUnits(other.lines);
  }

  for (const line of lines) {
    const [, used, name = used] = NEEDS.exec(line.text) ?? [];
    if (!name || sought.has(name) || lines.length - source.lines.length > MOST_MODULE_STATEMENTS) continue;
    sought.add(name);
    const path = options.findModule?.(name);
    if (path === undefined || path === options.path) continue;
    const found = files.get(path) ?? unitsIn(path, line);
    files.set(path, found);
    const module = found.find((unit) => unit.kind === "module" && unit.name === name);
    if (!module) continue;
    units.push(module);
    for (const each of linesOf(module)) lines.push(each);
  }
  return { lines, units, partial };
}
