/**
 * Turns addresses into differences, and back (Kessler 1991, 3.2.2). Each segment, such as the stack, has a running value
 * of its own. A trace compresses as well as its differences repeat.
 */
export class Differencer {
  /** The differences that were the same as the one before in their segment. */
  repeats = 0;
  private readonly running: Float64Array;
  private readonly differences: Float64Array;

  constructor(segments = 1) {
    this.running = new Float64Array(segments);
    this.differences = new Float64Array(segments).fill(NaN);
  }

  encode(address: number, segment = 0): number {
    const difference = address - this.running[segment];
    if (difference === this.differences[segment]) this.repeats++;
    this.running[segment] = address;
    return (this.differences[segment] = difference);
  }

  decode(difference: number, segment = 0): number {
    return (this.running[segment] += difference);
  }
}
