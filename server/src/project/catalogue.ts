import { type Dirent, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, normalize, relative, sep } from "node:path";
import { languageOf } from "../frontend/language";
import { readIncluded } from "../runtime/files";
import { exclusionOf } from "./exclusion";
import { modulesIn, type Summary, summaryOf } from "./summary";
import type { Workspace } from "./workspace";

const MOST_FOLDERS = 2000;
const LARGEST_FILE_BYTES = 2 ** 21;
const MODULE_SEARCH = { files: 5000, bytes: 2 ** 25 };
const CALLER_SEARCH = { files: 500, bytes: 2 ** 22 };

interface Listing {
  readonly folder: string;
  readonly names: ReadonlySet<string>;
  readonly folders: readonly string[];
  readonly c: readonly string[];
  readonly fortran: readonly string[];
}

/** What is known of a file, for as long as its size and its time of change stay the same. */
interface Entry {
  readonly bytes: number;
  readonly changed?: number;
  revision: number;
  modules?: ReadonlySet<string>;
  summary?: Summary;
}

export interface Neighbour extends Summary {
  readonly path: string;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}

function statsOf(path: string): Pick<Entry, "bytes" | "changed"> {
  try {
    const { size, ctimeMs } = statSync(path);
    return { bytes: size, changed: ctimeMs };
  } catch {
    return { bytes: 0 };
  }
}

/** An index of a workspace. It reads only as far as a question needs, outward from the file that asks. */
export class Catalogue {
  private readonly listings = new Map<string, Listing>();
  private readonly entries = new Map<string, Entry>();
  private readonly isExcluded: (path: string) => boolean;
  revision = 0;

  constructor(private readonly workspace: Workspace) {
    this.isExcluded = exclusionOf(workspace);
  }

  /** At a new revision the disk is looked at again. */
  advanceTo(revision: number): void {
    if (revision !== this.revision) this.listings.clear();
    this.revision = revision;
  }

  /** The nearest folder in which an include line finds `name`. Excluded files may still be included. */
  folderOfInclude(name: string, from: string): string | undefined {
    const [first] = normalize(name).split(sep);
    for (const { folder, names } of this.outwardFrom(from)) {
      if (names.has(first) && statsOf(join(folder, name)).changed !== undefined) return folder;
    }
    return undefined;
  }

  /** The nearest other file that defines a Fortran module, named in lower case. */
  fileOfModule(name: string, from: string): string | undefined {
    let { files, bytes } = MODULE_SEARCH;
    const isNamesake = (path: string): boolean => basename(path).toLowerCase().includes(name);
    for (const { fortran } of this.outwardFrom(from)) {
      const namesakes = fortran.filter(isNamesake).sort((a, b) => a.length - b.length);
      // Once the allowance is spent, a file can still be found by its name.
      for (const path of new Set([...namesakes, ...fortran])) {
        if ((files < 0 || bytes < 0) && !isNamesake(path)) break;
        const entry = this.entryOf(path);
        [files, bytes] = [files - 1, bytes - entry.bytes];
        entry.modules ??= modulesIn(this.textOf(path, entry));
        if (path !== from && entry.modules.has(name)) return path;
      }
    }
    return undefined;
  }

  /** The other sources in a language, nearest first. Folders count whole, so a large library is not read at all. */
  neighboursOf(from: string, family: "c" | "fortran"): Neighbour[] {
    let { files, bytes } = CALLER_SEARCH;
    const found: Neighbour[] = [];
    for (const listing of this.outwardFrom(from)) {
      const paths = listing[family].filter((path) => path !== from);
      if ((files -= paths.length) < 0) break;
      if ((bytes -= paths.reduce((total, path) => total + this.entryOf(path).bytes, 0)) < 0) break;
      for (const path of paths) {
        const entry = this.entryOf(path);
        entry.summary ??= summaryOf(this.textOf(path, entry), languageOf(path) ?? "c");
        found.push({ path, ...entry.summary });
      }
    }
    return found;
  }

  /** By the number of steps up and down the tree. Links to folders are not followed, as they may form a cycle. */
  private *outwardFrom(file: string): Generator<Listing> {
    const { root, depth } = this.workspace;
    const reached = new Set([dirname(file)]);
    for (const folder of reached) {
      const listing = this.listingOf(folder);
      yield listing;
      const level = folder === root ? 0 : relative(root, folder).split(sep).length;
      const next = [...(level < depth ? listing.folders : []), ...(level > 0 ? [dirname(folder)] : [])];
      for (const each of next) if (reached.size < MOST_FOLDERS) reached.add(each);
    }
  }

  private listingOf(folder: string): Listing {
    const known = this.listings.get(folder);
    if (known) return known;
    const entries = entriesOf(folder).filter(({ name }) => !name.startsWith(".") && name !== "node_modules");
    const pathsOf = (wanted: (entry: Dirent) => boolean): string[] =>
      entries.filter(wanted).map(({ name }) => join(folder, name));
    const sources = pathsOf(({ name }) => languageOf(name) !== undefined).filter(
      (path) => !this.isExcluded(path),
    );
    const listing = {
      folder,
      names: new Set(entries.map(({ name }) => name)),
      folders: pathsOf((entry) => entry.isDirectory()),
      c: sources.filter((path) => /\.c$/i.test(path)),
      fortran: sources.filter((path) => languageOf(path) !== "c"),
    };
    this.listings.set(folder, listing);
    return listing;
  }

  private entryOf(path: string): Entry {
    const { revision } = this;
    const known = this.entries.get(path);
    if (known?.revision === revision) return known;
    const stats = statsOf(path);
    const isSame = known?.bytes === stats.bytes && known.changed === stats.changed;
    const entry = { ...(isSame ? known : stats), revision };
    this.entries.set(path, entry);
    return entry;
  }

  private textOf(path: string, { bytes }: Entry): string {
    return (bytes <= LARGEST_FILE_BYTES && readIncluded(path)) || "";
  }
}

const MOST_CATALOGUES = 16;
const catalogues = new Map<string, Catalogue>();

/** This thread's index of a workspace. */
export function catalogueOf(workspace: Workspace, revision = 0): Catalogue {
  const key = JSON.stringify(workspace);
  const catalogue = catalogues.get(key) ?? new Catalogue(workspace);
  if (!catalogues.has(key) && catalogues.size === MOST_CATALOGUES) catalogues.clear();
  catalogues.set(key, catalogue);
  catalogue.advanceTo(revision);
  return catalogue;
}
