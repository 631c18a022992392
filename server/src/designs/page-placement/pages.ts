import { IntegerMap } from "../parts/integer-map";

/** A virtual page that has been touched. */
export interface Page {
  readonly number: number;
  /** Its address space. */
  readonly owner: number;
  /** Its frame in each shuffle, or `NO_FRAME`. */
  readonly frames: number[];
  /** The shuffles in which it has no frame. */
  absences: number;
  usedAt: number;
}

export const NO_FRAME = -1;

/** The page table of all shuffles. It also keeps the order of use, which is the same in them all. */
export class Pages {
  readonly all: Page[] = [];
  /** Counted from 1. */
  private readonly places = new IntegerMap();
  private recent: Page[] = [];
  private clock = 0;
  private reportedAt = 0;

  constructor(
    private readonly shuffles: number,
    private readonly ownerOf: (number: number) => number,
  ) {}

  numbered(number: number): Page {
    const place = this.places.get(number);
    return place > 0 ? this.all[place - 1] : this.add(number);
  }

  touch(page: Page): void {
    if (page.usedAt <= this.reportedAt) this.recent.push(page);
    page.usedAt = ++this.clock;
  }

  /** The pages touched since the last call, the least recent first. */
  takeRecent(): Page[] {
    const { recent } = this;
    [this.recent, this.reportedAt] = [[], this.clock];
    return recent.sort((a, b) => a.usedAt - b.usedAt);
  }

  private add(number: number): Page {
    const frames = new Array<number>(this.shuffles).fill(NO_FRAME);
    const page = { number, owner: this.ownerOf(number), frames, absences: this.shuffles, usedAt: 0 };
    this.places.set(number, this.all.push(page));
    return page;
  }
}
