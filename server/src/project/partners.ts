import type { Neighbour } from "./catalogue";

/** Past this many, a routine belongs to a library, and no one caller speaks for the rest. */
const MOST_CALLERS = 4;
const MOST_FILES = 10;
/** How many files up a size is followed. */
const DEEPEST_CHAIN = 3;

/** What a file offers to the others, and wants from them. */
export interface Wants {
  readonly routines: readonly string[];
  /** Routines that it calls and does not define. */
  readonly callees: readonly string[];
  /** Globals that it reads. */
  readonly globals: readonly string[];
  readonly isProgram: boolean;
}

const stepsBetween = (a: string, b: string): number => {
  const [from, to] = [a, b].map((path) => path.split(/[\\/]/).slice(0, -1));
  const shared = from.findIndex((name, at) => name !== to[at]);
  return from.length + to.length - 2 * (shared < 0 ? from.length : shared);
};

/** The few files that may know the sizes of the file at `path`: callers, setters, and what their programs call. */
export function partnersOf(path: string, wants: Wants, all: readonly Neighbour[]): string[] {
  // Two programs are never linked together.
  const neighbours = all.filter(({ isProgram }) => !(isProgram && wants.isProgram));
  const definersOf = (name: string): Neighbour[] =>
    neighbours.filter(({ defines, isProgram }) => !isProgram && defines.has(name));

  /** A name means its nearest definition. */
  function callersOf(file: string, routines: Iterable<string>): Neighbour[] {
    return [...routines].flatMap((name) => {
      const callers = neighbours.filter(({ calls, defines }) => calls.has(name) && !defines.has(name));
      const rivals = callers.length > 0 ? definersOf(name) : [];
      const ours = callers.filter(({ path: caller }) =>
        rivals.every((rival) => stepsBetween(caller, rival.path) >= stepsBetween(caller, file)),
      );
      return ours.length <= MOST_CALLERS ? ours : [];
    });
  }

  const chosen = new Set<Neighbour>();
  function admit(files: readonly Neighbour[]): Neighbour[] {
    const fresh = [...new Set(files)].filter((file) => !chosen.has(file));
    if (chosen.size + fresh.length > MOST_FILES) return [];
    for (const file of fresh) chosen.add(file);
    return fresh;
  }

  const callers = admit(wants.isProgram ? [] : callersOf(path, wants.routines));
  // A program that calls nothing here, and a second file that defines what is defined here, belong elsewhere.
  const maySet = ({ isProgram, defines }: Neighbour): boolean =>
    !isProgram && !wants.routines.some((name) => defines.has(name));
  const setters = neighbours.filter(
    (file) => maySet(file) && wants.globals.some((name) => file.sets.has(name)),
  );
  let level = [...callers, ...admit(setters.filter((file) => stepsBetween(path, file.path) === 0))];
  for (let depth = 1; depth < DEEPEST_CHAIN && !wants.isProgram; depth++) {
    level = admit(level.flatMap((file) => (file.isProgram ? [] : callersOf(file.path, file.defines))));
  }

  const programs = [...chosen].filter(({ isProgram }) => isProgram);
  const called = programs.flatMap(({ calls, defines }) => [...calls].filter((name) => !defines.has(name)));
  for (const name of wants.isProgram ? wants.callees : called) {
    if (!wants.routines.includes(name)) admit(definersOf(name).slice(0, 1));
  }
  return [...chosen].some(({ hasSizes }) => hasSizes) ? [...chosen].map((file) => file.path) : [];
}
