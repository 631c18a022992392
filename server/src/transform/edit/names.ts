import type { Program, Routine } from "../../program/program";
import { referencesOf, statementsIn } from "../../program/walk";
import { readIn } from "../dependence/syntax";

/** Hands out names that mean nothing yet in a routine: the first free wish, or else the last with a number. */
export function nameSupply(
  { text, language, globals }: Program,
  routine: Routine,
): (...wishes: string[]) => string {
  const own = text.slice(routine.span.start, routine.span.end);
  const visible =
    language === "c" ? `${own} ${text.match(/^\s*#\s*define(.*\\\r?\n)*.*/gm)?.join(" ")}` : text;
  const used = [...globals, ...readIn(routine.body), ...statementsIn(routine.body).flatMap(referencesOf)];
  const taken = new Set(
    [...(visible.match(/\w+/g) ?? []), ...used.map(({ name }) => name)].map((word) => word.toLowerCase()),
  );
  return (...wishes) => {
    let name = wishes.find((wish) => !taken.has(wish.toLowerCase()));
    for (let number = 2; !name || taken.has(name.toLowerCase()); number++) name = `${wishes.at(-1)}${number}`;
    taken.add(name.toLowerCase());
    return name;
  };
}
