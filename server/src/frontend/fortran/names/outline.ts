import { entryOn } from "../lower/entries";
import type { Line } from "../text/lines";
import { assignmentIn, group, leadingName, NAME, namesIn, split, textOf, whole } from "../text/piece";
import type { Unit } from "../text/units";
import type { Outline } from "./scope";
import { Specification } from "./specification";

/** `f(x) = ...` before the executable statements defines a function, unless `f` is an array. */
function readStatementFunction(
  line: Line,
  specification: Specification,
  mayBeArray: (name: string) => boolean,
): boolean {
  const assignment = assignmentIn(whole(line));
  if (!assignment || assignment.pointer) return false;
  const [name, rest] = leadingName(assignment.left);
  const [list, tail] = group(rest) ?? [];
  const declared = specification.declarations.get(textOf(name));
  if (
    !list ||
    (tail && textOf(tail)) ||
    declared?.bounds ||
    declared?.problem ||
    declared?.attributes.has("dummy")
  )
    return false;
  if (!declared?.type && (specification.gap || mayBeArray(textOf(name)))) return false;
  const dummies = split(list);
  if (!dummies.every((dummy) => NAME.exec(textOf(dummy))?.[0] === textOf(dummy))) return false;
  specification.declare(name).statementFunction = { dummies, value: assignment.right };
  return true;
}

function changedIn(lines: readonly Line[]): Set<string> {
  const changed = new Set<string>();
  for (const { text } of lines) {
    const passed = /\b(?:call|read|inquire)\b.*/.exec(text)?.[0] ?? "";
    for (const name of namesIn(passed)) changed.add(name);
    for (const [, name] of text.matchAll(/(?<![a-z_])([a-z][\w$]*) *=(?!=)/g)) changed.add(name);
  }
  return changed;
}

const everyLine = (unit: Unit): Line[] => [...unit.lines, ...unit.contained.flatMap(everyLine)];

export function outlineOf(unit: Unit, hasHost = false): Outline {
  const specification = new Specification();
  const entries = unit.lines.flatMap((line) => entryOn(line) ?? []);
  for (const dummy of [...unit.dummies, ...entries.flatMap(({ dummies }) => dummies)]) {
    if (NAME.test(textOf(dummy))) specification.declare(dummy).attributes.add("dummy");
  }
  if (unit.result) specification.declare(unit.result).type = unit.resultType;
  if (unit.ancestor) specification.uses.push({ module: unit.ancestor, only: false, names: new Map() });
  const executable: Line[] = [];
  const mayBeArray = (): boolean => hasHost || specification.uses.length > 0;
  let started = false;
  let blocks = 0;
  for (const line of unit.lines) {
    if (/^(?:[\w$]+ *: *)?block$/.test(line.text)) blocks++;
    const taken =
      blocks === 0 &&
      (specification.read(line) || (!started && readStatementFunction(line, specification, mayBeArray)));
    if (blocks > 0 && /^end *block\b/.test(line.text)) blocks--;
    // An include line that is missing among the declarations hides no statement.
    if (taken || (!started && /^(?:# *)?include\b/.test(line.text))) continue;
    started = true;
    executable.push(line);
  }
  const inner = unit.kind === "module" ? [] : unit.contained.flatMap(everyLine);
  return {
    unit,
    specification,
    executable,
    entries,
    changed: changedIn([...executable, ...inner]),
    shared: new Set(inner.flatMap(({ text }) => namesIn(text))),
    contained: unit.contained.map((each) => outlineOf(each, true)),
    interfaces: unit.interfaces.map((each) => outlineOf(each, true)),
  };
}
