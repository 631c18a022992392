import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { accessing, type FileReport } from "../../analysis";
import type { Checked, MarkedReport } from "../checked";
import { type Entry, readBaseline, readBaselineIfAny, updateBaseline } from "./baseline-file";
import { identitiesOf, keyOf } from "./identity";

/** The part of a tree that a run was asked for. */
export interface Scope {
  readonly paths: readonly string[];
  readonly function?: string;
}

/** Each pass pairs what the earlier ones left. A hint that has grown into a warning is new. */
const PASSES: readonly ((known: Entry, found: Entry) => boolean)[] = [
  (known, found) => known.severity === found.severity && known.nest === found.nest,
  (known, found) => known.severity === found.severity,
  (known) => known.severity === "warning",
];

/** Links to folders are resolved, so that a file has one name however it is reached. */
function nameFrom(folder: string, path: string): string {
  const real = accessing(path, () => join(realpathSync(dirname(resolve(path))), basename(resolve(path))));
  return relative(folder, real).replaceAll(sep, "/").normalize();
}

function entriesOf(folder: string, report: FileReport, text: string): Entry[] {
  const path = nameFrom(folder, report.path);
  return identitiesOf(report, text).map((identity, at) => ({
    ...identity,
    path,
    severity: report.diagnostics[at].severity,
    count: 1,
  }));
}

const isOfFunction = (entry: Entry, { function: name }: Scope): boolean =>
  name === undefined || entry.function === (/\.[ch]$/i.test(entry.path) ? name : name.toLowerCase());

/** The findings that were accepted earlier. */
export class Baseline {
  private readonly byPath = new Map<string, Entry[]>();
  private readonly folder: string;
  /** How many of them the marked files no longer have. */
  gone = 0;

  constructor(
    path: string,
    private readonly scope: Scope,
  ) {
    for (const entry of readBaseline(path).filter((each) => isOfFunction(each, scope))) {
      if (!this.byPath.has(entry.path)) this.byPath.set(entry.path, []);
      this.byPath.get(entry.path)!.push(entry);
    }
    this.folder = realpathSync(dirname(path));
  }

  mark(report: FileReport, text: string): MarkedReport {
    const known = this.byPath.get(nameFrom(this.folder, report.path)) ?? [];
    const spare = known.map((entry) => ({ entry, key: keyOf(entry), count: entry.count }));
    const unpaired = new Map(entriesOf(this.folder, report, text).entries());
    for (const fits of PASSES) {
      for (const [at, found] of unpaired) {
        const key = keyOf(found);
        const partner = spare.find((each) => each.count > 0 && each.key === key && fits(each.entry, found));
        if (!partner) continue;
        partner.count--;
        unpaired.delete(at);
      }
    }
    this.gone += spare.reduce((total, { count }) => total + count, 0);
    return {
      ...report,
      diagnostics: report.diagnostics.map((finding, at) => ({
        ...finding,
        baselineState: unpaired.has(at) ? "new" : "unchanged",
      })),
    };
  }
}

/** Refuses a wrong path at once, and not after the analysis. What it returns rewrites the entries of some files. */
export function baselineWriter(path: string, scope: Scope): (files: readonly Checked[]) => Promise<void> {
  const folder = accessing(path, () => realpathSync(dirname(path)), "write");
  readBaselineIfAny(path);
  const searched = scope.paths.map((each) => join(realpathSync(each), sep));
  const isDeleted = (entry: Entry): boolean => {
    const file = resolve(folder, entry.path);
    return searched.some((each) => file.startsWith(each)) && !existsSync(file);
  };
  return (files) => {
    const analysed = new Set(files.map(({ report }) => nameFrom(folder, report.path)));
    const isRenewed = (entry: Entry): boolean => analysed.has(entry.path) && isOfFunction(entry, scope);
    const found = files.flatMap(({ report, text }) => entriesOf(folder, report, text)).filter(isRenewed);
    return updateBaseline(path, (old) => [
      ...old.filter((each) => !isRenewed(each) && !isDeleted(each)),
      ...found,
    ]);
  };
}
