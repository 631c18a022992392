import type { Program, Routine } from "../program/program";

/** The routines of the file itself; only the one of that name, if a name is given. */
export function routinesOf({ routines, language }: Program, name: string | undefined): Routine[] {
  const wanted = language === "c" ? name : name?.toLowerCase();
  return routines.filter((routine) => !routine.included && (wanted === undefined || routine.name === wanted));
}
