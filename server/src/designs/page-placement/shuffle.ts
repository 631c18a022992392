import { Lots } from "../parts/generator";
import type { PrimaryCache } from "../parts/primary-cache";
import { SecondaryCache } from "../parts/secondary-cache";
import { BinTree } from "./bin-tree";
import { Frames } from "./frames";
import type { Layout } from "./layout";
import { NO_FRAME, type Page } from "./pages";
import type { Values } from "./parameters";
import type { Chooser, Policy } from "./policies";

/** Every L2 draws the same lots, so that runs differ only by their placement. */
export const secondaryOf = ({ L2, replacement }: Values, carriesValues = false): SecondaryCache =>
  new SecondaryCache(L2, {
    isRandom: replacement === "random",
    writeBacksRefresh: true,
    seed: 0,
    carriesValues,
  });

export interface Setup {
  readonly values: Values;
  readonly layout: Layout;
  readonly policy: Policy;
  readonly spaces: number;
  readonly carriesValues: boolean;
  /** Takes a page out of the primary caches, before it loses its frame. */
  flush(page: Page): void;
}

/** One run: a memory with its own first order of frames, and the L2 that those frames index. */
export class Shuffle {
  readonly l2: SecondaryCache;
  readonly frames: Frames;
  faults = 0;
  pageOuts = 0;
  secondChoices = 0;
  private readonly spaces: readonly { readonly used: BinTree; readonly choose: Chooser }[];
  private readonly tenants: (Page | undefined)[];
  private readonly blocksPerPage: number;
  /** The values of paged-out blocks, by virtual number, if values are carried. */
  private readonly disk = new Map<number, Int32Array>();

  constructor(
    private readonly index: number,
    private readonly setup: Setup,
  ) {
    const { values, layout, policy } = setup;
    const [lots, bins] = [new Lots(values.seed + index), layout.policyBins];
    this.l2 = secondaryOf(values, setup.carriesValues);
    this.frames = new Frames(layout, new BinTree(policy.levels(bins)), lots);
    this.tenants = new Array(layout.frames).fill(undefined);
    this.blocksPerPage = values.page / values.L2.lineBytes;
    this.spaces = Array.from({ length: setup.spaces }, (_, id) => ({
      used: new BinTree(policy.levels(bins)),
      choose: policy.start({ id, bins, lots }),
    }));
  }

  /** `offset` is the block's number within its page. Returns whether L2 missed. */
  read(page: Page, offset: number, piece: number, to: PrimaryCache, toSlot: number): boolean {
    const { l2 } = this;
    const block = page.frames[this.index] * this.blocksPerPage + offset;
    const set = l2.tags.setOf(block);
    const found = l2.tags.find(block, set);
    l2.supply(l2.read(block, set, found), piece, to, toSlot);
    return found < 0;
  }

  write(page: Page, offset: number, piece: number, from: PrimaryCache, fromSlot: number): void {
    const block = page.frames[this.index] * this.blocksPerPage + offset;
    this.l2.write(block, this.l2.tags.setOf(block), piece, from, fromSlot);
  }

  touch(page: Page): void {
    if (page.frames[this.index] !== NO_FRAME) this.frames.touch(page.frames[this.index]);
  }

  /** Gives a page a frame, unless it has one. */
  map(page: Page): void {
    if (page.frames[this.index] !== NO_FRAME) return;
    const { used, choose } = this.spaces[page.owner];
    const { bin, isSecondBest } = choose(page.number, used, this.frames.free);
    const frame = this.frames.take(bin);
    const tenant = this.tenants[frame];
    if (tenant) this.pageOut(tenant, frame);
    this.faults++;
    if (isSecondBest) this.secondChoices++;
    this.tenants[frame] = page;
    page.frames[this.index] = frame;
    page.absences--;
    used.add(frame % this.setup.layout.policyBins, 1);
    if (this.l2.memory) this.moveValues(this.disk, page.number, this.l2.memory, frame);
  }

  /** For each address space, its pages in each bin of L2. */
  pagesByBin(): Int32Array[] {
    const { cacheBins } = this.setup.layout;
    const counts = this.spaces.map(() => new Int32Array(cacheBins));
    this.tenants.forEach((page, frame) => page && counts[page.owner][frame % cacheBins]++);
    return counts;
  }

  private pageOut(page: Page, frame: number): void {
    const { l2, blocksPerPage } = this;
    if (page.absences === 0) this.setup.flush(page);
    for (let block = frame * blocksPerPage; block < (frame + 1) * blocksPerPage; block++) {
      const slot = l2.tags.find(block);
      if (slot >= 0) l2.evict(slot);
    }
    if (l2.memory) this.moveValues(l2.memory, frame, this.disk, page.number);
    this.spaces[page.owner].used.add(frame % this.setup.layout.policyBins, -1);
    page.frames[this.index] = NO_FRAME;
    page.absences++;
    this.pageOuts++;
  }

  private moveValues(from: typeof this.disk, fromPage: number, to: typeof this.disk, toPage: number): void {
    for (let offset = 0; offset < this.blocksPerPage; offset++) {
      const values = from.get(fromPage * this.blocksPerPage + offset);
      from.delete(fromPage * this.blocksPerPage + offset);
      if (values) to.set(toPage * this.blocksPerPage + offset, values);
    }
  }
}
