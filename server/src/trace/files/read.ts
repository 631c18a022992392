import { AccessBatch } from "../../cache/accesses";
import { InputError } from "../../runtime/errors";
import { count } from "../../runtime/numbers";
import { RecordReader } from "./records";

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];
const BYTE_ORDER_MARK = Buffer.from("\ufeff");
const LONGEST_LINE_BYTES = 2 ** 20;
const QUOTED_CHARACTERS = 60;

/** Splits chunks into lines, and reads them into one batch. */
class LineReader {
  readonly batch = new AccessBatch();
  readonly records = new RecordReader(this.batch);
  line = 0;

  constructor(private readonly name: string) {}

  /** Reads whole lines from `start` on while the batch has room, and returns where it stopped. */
  readLines(bytes: Buffer, start: number): number {
    const { batch, records } = this;
    if (this.line === 0 && BYTE_ORDER_MARK.equals(bytes.subarray(0, BYTE_ORDER_MARK.length)))
      start = BYTE_ORDER_MARK.length;
    for (let end = start; end < bytes.length && batch.length < batch.capacity - 1; end++) {
      while (end < bytes.length && bytes[end] !== LINE_FEED) end++;
      if (end === bytes.length) break;
      const last = end > start && bytes[end - 1] === CARRIAGE_RETURN ? end - 1 : end;
      this.line++;
      const fault = records.read(bytes, start, last);
      if (fault !== undefined) throw this.refusal(bytes.subarray(start, last), fault);
      start = end + 1;
    }
    return start;
  }

  refusal(text: Buffer, fault: string): InputError {
    const quoted = JSON.stringify(text.toString("utf8", 0, QUOTED_CHARACTERS));
    return new InputError(`${this.name}: bad line ${this.line}, ${quoted}: ${fault}`);
  }
}

async function* withFinalLineEnd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield* chunks;
  yield Buffer.from([LINE_FEED]);
}

/** Streams a trace in Dinero's `din` formats or Valgrind Lackey's. `onRemark` is told what was passed over. */
export async function* readTrace(
  chunks: AsyncIterable<Buffer>,
  name: string,
  onRemark: (sentence: string) => void = () => {},
): AsyncGenerator<AccessBatch> {
  const reader = new LineReader(name);
  const { batch, records } = reader;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of withFinalLineEnd(chunks)) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let start = 0;
    do {
      start = reader.readLines(bytes, start);
      yield batch;
      batch.length = 0;
    } while (bytes.includes(LINE_FEED, start));
    rest = bytes.subarray(start);
    if (rest.length <= LONGEST_LINE_BYTES) continue;
    reader.line++;
    throw reader.refusal(rest, "no line of a trace is that long");
  }
  if (!records.format && records.remarks > 0) {
    throw new InputError(`${name} has messages but no accesses: Lackey needs --trace-mem=yes`);
  }
  if (records.orders > 0)
    onRemark(`Orders to copy back or invalidate are passed over: ${count(records.orders)}.`);
}
