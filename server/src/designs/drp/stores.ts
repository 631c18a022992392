import { constantValue } from "../../program/arithmetic";
import type { Loop } from "../../program/program";
import { aliasingOf, typesMayAlias } from "../../transform/dependence/aliasing";
import { allOf, LEGAL, type Legality, noOverlap } from "../../transform/dependence/legality";
import { routeOf } from "../../transform/dependence/location";
import { meetingOf } from "../../transform/dependence/meeting";
import {
  atom,
  both,
  mayHold,
  minus,
  primed,
  shifted,
  type System,
} from "../../transform/dependence/polynomial";
import { type Access, type Region, sameRoot } from "../../transform/dependence/region";

/** The iterations, relative to a read's, whose stores may fall between its gather and its use. */
function windowOf(region: Region, outer?: Loop): Partial<System>[] {
  const step = outer?.progression === "add" && constantValue(outer.step);
  if (!outer || !step) return [{}];
  const index = atom(region.indices.get(outer)!);
  return [0, step].map((distance) => ({ zero: [shifted(minus(primed(index), index), distance)] }));
}

function checkStore(region: Region, read: Access, write: Access, outer?: Loop): Legality {
  const [from, to] = [read.location, write.location];
  if (!from || !to) {
    return { obstacle: `the pointer behind \`${(from ? write : read).reference.text}\` changes in the loop` };
  }
  const reaches = {
    obstacle:
      write.reference.text === read.reference.text
        ? `the loop writes \`${write.reference.text}\``
        : `the store to \`${write.reference.text}\` may reach an element after it is gathered`,
  };
  if (sameRoot(from.root, to.root) && routeOf(from) === routeOf(to)) {
    const { cases, assumesRows } = meetingOf({ ...read, location: from }, { ...write, location: to });
    const meets = windowOf(region, outer).some((when) => cases.some((each) => mayHold(both(each, when))));
    if (meets) return reaches;
    return assumesRows ? { conditions: [noOverlap(`the rows of \`${read.reference.name}\``)] } : LEGAL;
  }
  const isDirect = from.hops.length + to.hops.length === 0;
  const kind = isDirect ? aliasingOf(region.program, region.routine, from.root, to.root).kind : "unknown";
  if (kind === "overlap") return reaches;
  if (kind === "distinct" || !typesMayAlias(read.reference.type, write.reference.type)) return LEGAL;
  const part = read.reference.name === write.reference.name ? "text" : "name";
  const names = [read, write].map(({ reference }) => `\`${reference[part]}\``);
  return { conditions: [noOverlap(names.sort().join(" and "))] };
}

/** Whether no store of the region reaches these reads: in their own iteration of `outer` or the one before, if it is given. */
export function checkStores(region: Region, reads: readonly Access[], outer?: Loop): Legality {
  const writes = region.accesses.filter(({ reference }) => reference.access === "write");
  return allOf(reads.flatMap((read) => writes.map((write) => () => checkStore(region, read, write, outer))));
}
