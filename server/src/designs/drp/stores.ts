import { constantValue } from "../../program/arithmetic";
import type { Loop } from "../../program/program";
import { checkApart } from "../../transform/dependence/apart";
import { allOf, type Legality } from "../../transform/dependence/legality";
import { atom, minus, primed, shifted, type System } from "../../transform/dependence/polynomial";
import type { Access, Region } from "../../transform/dependence/region";

/** The iterations, relative to a read's, whose stores may fall between its gather and its use. */
function windowOf(region: Region, outer?: Loop): Partial<System>[] {
  const step = outer?.progression === "add" && constantValue(outer.step);
  if (!outer || !step) return [{}];
  const index = atom(region.indices.get(outer)!);
  return [0, step].map((distance) => ({ zero: [shifted(minus(primed(index), index), distance)] }));
}

function obstacleOf(read: Access, write: Access): string {
  const lost = [read, write].find(({ location }) => !location);
  if (lost) return `the pointer behind \`${lost.reference.text}\` changes in the loop`;
  return write.reference.text === read.reference.text
    ? `the loop writes \`${write.reference.text}\``
    : `the store to \`${write.reference.text}\` may reach an element after it is gathered`;
}

/** Whether no store of the region reaches these reads: in their own iteration of `outer` or the one before, if it is given. */
export function checkStores(region: Region, reads: readonly Access[], outer?: Loop): Legality {
  const writes = region.accesses.filter(({ reference }) => reference.access === "write");
  return allOf(
    reads.flatMap((read) =>
      writes.map(
        (write) => () => checkApart(region, [read, write], obstacleOf(read, write), windowOf(region, outer)),
      ),
    ),
  );
}
