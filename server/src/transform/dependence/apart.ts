import { aliasingOf, typesMayAlias } from "./aliasing";
import { LEGAL, type Legality, noOverlap } from "./legality";
import { routeOf } from "./location";
import { meetingOf } from "./meeting";
import { both, mayHold, type System } from "./polynomial";
import { type Access, type Region, sameRoot } from "./region";

/** Whether a write never reaches what a read reads; in the pairs of iterations that `windows` allow, if they are given. */
export function checkApart(
  { program, routine }: Region,
  [read, write]: readonly [Access, Access],
  obstacle: string,
  windows: readonly Partial<System>[] = [{}],
): Legality {
  const [from, to] = [read.location, write.location];
  if (!from || !to) return { obstacle };
  if (sameRoot(from.root, to.root) && routeOf(from) === routeOf(to)) {
    const { cases, assumesRows } = meetingOf({ ...read, location: from }, { ...write, location: to });
    if (windows.some((when) => cases.some((each) => mayHold(both(each, when))))) return { obstacle };
    return assumesRows ? { conditions: [noOverlap(`the rows of \`${read.reference.name}\``)] } : LEGAL;
  }
  const isDirect = from.hops.length + to.hops.length === 0;
  const kind = isDirect ? aliasingOf(program, routine, from.root, to.root).kind : "unknown";
  if (kind === "overlap") return { obstacle };
  if (kind === "distinct" || !typesMayAlias(read.reference.type, write.reference.type)) return LEGAL;
  const part = read.reference.name === write.reference.name ? "text" : "name";
  const names = [read, write].map(({ reference }) => `\`${reference[part]}\``);
  return { conditions: [noOverlap(names.sort().join(" and "))] };
}
