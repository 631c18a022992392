// The page for many files. It is a bundle of its own, so that a plain `check` does not load it.
import { sum } from "../advice/profile";
import { count } from "../advice/wording";
import { type AnalysisOptions, crashReason, type FileReport } from "../analysis";
import { counted } from "../runtime/numbers";
import { chartNest } from "./charts";
import type { NestPage, Slot, TreePage } from "./data";
import { compareDesigns } from "./designs";
import { pageHtml } from "./html";
import { chartOptionsOf, outlineOf, type ReportedNest } from "./outline";

export interface AnalyzedFile {
  readonly text: string;
  readonly options: AnalysisOptions;
  readonly report: FileReport;
}

type RankedNest = ReportedNest & AnalyzedFile;

/** How many of the costliest nests get each part. */
export const TREE_LIMITS = { listed: 200, charted: 8, compared: 1 };

/** Fewer than in the editor, where the user asks for the comparison and can cancel it. */
const COMPARED_ACCESSES = 250_000;

/** A part that fails costs only itself. */
async function slotOf<Value>(rank: number, most: number, work: () => Promise<Value>): Promise<Slot<Value>> {
  if (rank >= most) {
    const which = most === 1 ? "costliest nest" : `${most} costliest nests`;
    return { status: "absent", reason: `Made only for the ${which}; narrow the choice with \`--function\`.` };
  }
  try {
    return { status: "done", value: await work() };
  } catch (error) {
    return { status: "absent", reason: `Not made: ${crashReason(error)}.` };
  }
}

async function nestPage(subject: RankedNest, rank: number, limits: typeof TREE_LIMITS): Promise<NestPage> {
  const source = { path: subject.report.path, text: subject.text };
  const options = (): AnalysisOptions => ({ ...subject.options, ...chartOptionsOf(subject) });
  return {
    outline: outlineOf(subject),
    charts: await slotOf(rank, limits.charted, () => chartNest(source, options())),
    designs: await slotOf(rank, limits.compared, () =>
      compareDesigns(source, { ...options(), mostAccesses: COMPARED_ACCESSES }),
    ),
  };
}

export async function treePage(files: readonly AnalyzedFile[], limits = TREE_LIMITS): Promise<TreePage> {
  const ranked = files
    .flatMap((file) =>
      file.report.nests.flatMap((nest): RankedNest | [] => {
        const { machine } = file.options;
        return nest.status === "analyzed" ? { ...file, machine, nest } : [];
      }),
    )
    .sort((a, b) => b.nest.cycles - a.nest.cycles);
  const skipped = files.flatMap(({ report: { path, nests } }) =>
    nests.flatMap((nest) =>
      nest.status === "skipped" ? { path, line: nest.line, reason: nest.reason } : [],
    ),
  );
  const nests: NestPage[] = [];
  for (const subject of ranked.slice(0, limits.listed))
    nests.push(await nestPage(subject, nests.length, limits));
  const notes = [
    `${counted(ranked.length, "nest")} analysed and ${count(skipped.length)} skipped, in ${counted(files.length, "file")}.`,
    ranked.length > limits.listed && `Only the ${limits.listed} costliest are listed.`,
    ranked.length > limits.charted && `The first ${limits.charted} have charts.`,
    ranked.length > limits.compared &&
      `Cache designs are compared on the first${limits.compared > 1 ? ` ${limits.compared}` : ""}.`,
  ];
  return {
    notes: notes.filter((note) => note !== false),
    nests,
    cycles: sum(ranked, ({ nest }) => nest.cycles),
    skipped: skipped.slice(0, limits.listed),
  };
}

export const treeHtml = async (files: readonly AnalyzedFile[]): Promise<string> =>
  pageHtml(await treePage(files));
