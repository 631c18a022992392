// The misses at each level, and what causes them.
import type { LevelReport, ReferenceReport } from "../../analysis";
import { percent, shortMissCount } from "../figures";
import { table } from "../markdown";

export type Figures = Pick<ReferenceReport, "accesses" | "levels" | "tlb">;

type Cause = (typeof CAUSES)[number];

const CAUSES = ["compulsory", "capacity", "conflict", "coherence"] as const;

/** A level holds data if it misses no more than this share of the repeated fetches. */
const STRAY_SHARE = 0.1;

const LEAST_OUTER_TLB_RATE = 0.01;

function causesOf(level: LevelReport): { cause: Cause; misses: number }[] {
  return CAUSES.map((cause) => ({ cause, misses: level[cause] ?? 0 }))
    .filter(({ misses }) => misses > 0)
    .sort((a, b) => b.misses - a.misses);
}

export function levelTable({ accesses, levels, tlb = {} }: Figures): string {
  const caches = Object.entries(levels).map(([name, level]) => [
    name,
    percent(level.misses, accesses),
    shortMissCount(level),
    causesOf(level)
      .map(({ cause, misses }) => `${percent(misses, level.misses)} ${cause}`)
      .join(", "),
  ]);
  const tlbs = Object.entries(tlb)
    .filter(([, { misses }], at) => misses > (at === 0 ? 0 : LEAST_OUTER_TLB_RATE * accesses))
    .map(([name, figures]) => [
      name,
      percent(figures.misses, accesses),
      shortMissCount(figures),
      "page look-ups",
    ]);
  return table(
    [["Level", "Miss rate", "Misses", "Causes"], ...caches, ...tlbs],
    ["left", "right", "right", "left"],
  );
}

const PLAIN_WORDS: Record<Cause, (level: string) => string> = {
  compulsory: () => "each line must be fetched when it is first touched",
  capacity: (level) => `more data than ${level} holds passes before a line is used again`,
  conflict: (level) =>
    `its lines compete for the same few places in ${level}, though there is room elsewhere`,
  coherence: () => "another thread writes to its lines, which takes them from this core",
};

/** The commonest cause of the first level's misses, and the level that makes up for them. */
export function causeInWords({ levels }: Figures): string {
  const [[name, first], ...outer] = Object.entries(levels);
  const [commonest] = causesOf(first);
  if (!commonest) return `it never misses: its data is already in ${name}.`;
  const reason = PLAIN_WORDS[commonest.cause](name);
  if (commonest.cause === "compulsory" || commonest.cause === "coherence") return `${reason}.`;
  const repeated = ({ misses, compulsory }: LevelReport): number => misses - compulsory;
  const holder = outer.find(([, level]) => repeated(level) <= STRAY_SHARE * repeated(first));
  return holder ? `${reason}; it comes back from ${holder[0]}.` : `${reason}.`;
}
