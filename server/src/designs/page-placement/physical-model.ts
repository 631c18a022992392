import type { Load, Measurements } from "../design";
import { NO_SITE, type PrimaryCache, type Witness } from "../parts/primary-cache";
import { type Layout, layoutOf } from "./layout";
import { type Page, Pages } from "./pages";
import type { Values } from "./parameters";
import type { Policy } from "./policies";
import { BehindPrimaries } from "./primaries";
import { countersOf, notesOf, sum } from "./report";
import { Shuffle } from "./shuffle";

/** One L1 feeds several shuffles, each of which translates on the way to an L2 of its own (Kessler 1991, 2.7 and 6.4.1). */
export class PhysicalModel extends BehindPrimaries {
  readonly shuffles: readonly Shuffle[];
  readonly pages: Pages;
  private readonly layout: Layout;
  private readonly linesPerPage: number;
  private readonly pagesPerLine: number;
  private youngest?: Page;

  constructor(values: Values, load: Load, policy: Policy, witness?: Witness) {
    super(values, load, witness);
    this.layout = layoutOf(values);
    this.linesPerPage = values.page / values.L1.lineBytes;
    this.pagesPerLine = 1 / this.linesPerPage;
    this.pages = new Pages(values.shuffles, (number) => this.spaces.ownerOf(number * values.page));
    const setup = {
      values,
      layout: this.layout,
      policy,
      spaces: load.cores,
      carriesValues: witness !== undefined,
      flush: (page: Page) => this.flush(page),
    };
    this.shuffles = Array.from({ length: values.shuffles }, (_, index) => new Shuffle(index, setup));
  }

  hit(line: number): void {
    this.reference(line);
  }

  fill(line: number, cache: PrimaryCache, slot: number, site: number): void {
    const page = this.reference(line);
    const inPage = line - page.number * this.linesPerPage;
    const offset = Math.floor(inPage / this.pieces);
    const piece = inPage - offset * this.pieces;
    let misses = 0;
    const { shuffles } = this;
    for (let at = 0; at < shuffles.length; at++)
      if (shuffles[at].read(page, offset, piece, cache, slot)) misses++;
    if (site !== NO_SITE) this.missesBySite[site] += misses;
  }

  release(line: number, cache: PrimaryCache, slot: number): void {
    if (!cache.dirty[slot]) return;
    const page = this.pages.numbered(Math.floor(line * this.pagesPerLine));
    const inPage = line - page.number * this.linesPerPage;
    const offset = Math.floor(inPage / this.pieces);
    for (const shuffle of this.shuffles)
      shuffle.write(page, offset, inPage - offset * this.pieces, cache, slot);
  }

  finish(): Measurements {
    const { shuffles, values } = this;
    const counters = countersOf(values, this.layout, shuffles, this.pages.all.length);
    const [misses, bytes] = [sum(shuffles, ({ l2 }) => l2.misses), sum(shuffles, ({ l2 }) => l2.bytesMoved)];
    return { ...this.totals(shuffles.length, misses, bytes), counters, notes: notesOf(values, counters) };
  }

  private reference(line: number): Page {
    const number = Math.floor(line * this.pagesPerLine);
    if (number === this.youngest?.number) return this.youngest;
    const page = this.pages.numbered(number);
    if (page.absences > 0) this.fault(page);
    this.pages.touch(page);
    return (this.youngest = page);
  }

  /** The order of the frames in use matters only once the pool reaches them, so it is brought up to date only then. */
  private fault(page: Page): void {
    const { pages, shuffles, layout } = this;
    if (pages.all.length > layout.frames - layout.poolFrames) {
      for (const used of pages.takeRecent()) for (const shuffle of shuffles) shuffle.touch(used);
    }
    for (const shuffle of shuffles) shuffle.map(page);
  }

  /** L1 is shared, so it holds only pages that have a frame in every shuffle. */
  private flush({ number }: Page): void {
    const { linesPerPage } = this;
    for (const cache of [this.data, this.instructions]) {
      if (cache.visits === 0) continue;
      for (let line = number * linesPerPage; line < (number + 1) * linesPerPage; line++) {
        const slot = cache.tags.find(line);
        if (slot >= 0) cache.evict(slot);
      }
    }
  }
}
