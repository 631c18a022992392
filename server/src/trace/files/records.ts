import { type AccessBatch, FETCH, READ, WRITE } from "../../cache/accesses";

/** Instructions beyond so many share site numbers. */
export const MOST_SITES = 2 ** 16;
const LONGEST_ACCESS_BYTES = 4096;
const DIN_WORD_BYTES = 4;

/** A load and then a store, and an order to copy back or invalidate. */
const MODIFY = 3;
const ORDER = 4;

interface Format {
  readonly name: string;
  readonly shape: string;
}

const DIN = { name: "din", shape: "a label from 0 to 5 and an address in hex" };
const EXTENDED = {
  name: "extended din",
  shape: "one of r, w, i, m, c and v, then an address and a size in hex",
};
const LACKEY = { name: "Lackey", shape: "one of I, L, S and M, then an address in hex, a comma and a size" };

/** By the character that a record starts with. */
const LABELS: ({ readonly format: Format; readonly kind: number } | undefined)[] = Array(256).fill(undefined);
for (const [format, labels, kinds] of [
  [DIN, "012345", [READ, WRITE, FETCH, READ, ORDER, ORDER]],
  [EXTENDED, "rwimcv", [READ, WRITE, FETCH, READ, ORDER, ORDER]],
  [LACKEY, "LSIM", [READ, WRITE, FETCH, MODIFY]],
] as const) {
  kinds.forEach((kind, at) => (LABELS[labels.charCodeAt(at)] = { format, kind }));
}

const DIGITS = Int8Array.from({ length: 256 }, (_, code) =>
  "0123456789abcdef".indexOf(String.fromCharCode(code).toLowerCase()),
);
const [TAB, SPACE, COMMA, ZERO, SMALL_X] = [..."\t ,0x"].map((each) => each.charCodeAt(0));

/** Comments, Valgrind's own messages, and Lackey's superblocks. */
const REMARK = /^(#|==\d+==|--\d+--|\*\*\d+\*\*|SB [\da-f]+$)/;

/** Reads the lines of a trace into a batch. The first record settles the format. */
export class RecordReader {
  format?: Format;
  /** Orders to copy back or to invalidate, which are passed over. */
  orders = 0;
  remarks = 0;
  private readonly sites = new Map<number, number>();
  private instruction = 0;
  private site = 0;
  private at = 0;

  constructor(private readonly batch: AccessBatch) {}

  /** Takes the line from `start` up to `end`, and returns what is wrong with it, if anything is. */
  read(bytes: Buffer, start: number, end: number): string | undefined {
    this.at = start;
    this.skipBlanks(bytes, end);
    if (this.at === end) return undefined;
    const label = LABELS[bytes[this.at++]];
    if (label && (this.format ??= label.format) === label.format && this.skipBlanks(bytes, end)) {
      const address = this.number(bytes, end, 16);
      const size = this.size(bytes, end);
      const isWhole =
        this.at === end || (this.format !== LACKEY && bytes[this.at] <= SPACE) || this.onlyBlanks(bytes, end);
      if (address >= 0 && size >= 0 && isWhole) return this.add(label.kind, address, size);
    }
    if (REMARK.test(bytes.toString("latin1", start, end).trim())) return void this.remarks++;
    if (!this.format) return "it is a line of neither a din nor a Lackey trace";
    return `a line of a ${this.format.name} trace has ${this.format.shape}`;
  }

  private size(bytes: Buffer, end: number): number {
    if (this.format === DIN) return DIN_WORD_BYTES;
    if (this.format === LACKEY) return bytes[this.at++] === COMMA ? this.number(bytes, end, 10) : -1;
    return this.skipBlanks(bytes, end) ? this.number(bytes, end, 16) : -1;
  }

  private add(kind: number, given: number, size: number): string | undefined {
    if (kind === ORDER) return void this.orders++;
    if (size < 1 || size > LONGEST_ACCESS_BYTES) return `an access has 1 to ${LONGEST_ACCESS_BYTES} bytes`;
    const address = this.format === DIN ? given - (given & (DIN_WORD_BYTES - 1)) : given;
    if (kind === FETCH) {
      [this.instruction, this.site] = [address, -1];
      return void this.batch.push(address, size, FETCH, 0, 0);
    }
    if (this.site < 0) this.site = this.siteOfInstruction();
    this.batch.push(address, size, kind === WRITE ? WRITE : READ, this.site, 0);
    if (kind === MODIFY) this.batch.push(address, size, WRITE, this.site, 0);
    return undefined;
  }

  private siteOfInstruction(): number {
    const { sites, instruction } = this;
    const known = sites.get(instruction);
    if (known !== undefined || sites.size === MOST_SITES) return known ?? instruction % MOST_SITES;
    return sites.set(instruction, sites.size).size - 1;
  }

  private skipBlanks(bytes: Buffer, end: number): boolean {
    const from = this.at;
    while (this.at < end && (bytes[this.at] === SPACE || bytes[this.at] === TAB)) this.at++;
    return this.at > from;
  }

  private onlyBlanks(bytes: Buffer, end: number): boolean {
    return this.skipBlanks(bytes, end) && this.at === end;
  }

  /** The lowest 52 bits of a number of up to 16 digits, which a double holds exactly; -1 if there is none. */
  private number(bytes: Buffer, end: number, base: number): number {
    let { at } = this;
    if (base === 16 && bytes[at] === ZERO && (bytes[at + 1] | SPACE) === SMALL_X) at += 2;
    const first = at;
    let value = 0;
    for (; at < end && DIGITS[bytes[at]] >= 0 && DIGITS[bytes[at]] < base; at++) {
      value = (value < 2 ** 48 ? value : value % 2 ** 48) * base + DIGITS[bytes[at]];
    }
    this.at = at;
    return at > first && at - first <= 16 ? value : -1;
  }
}
