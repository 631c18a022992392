import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../runtime/errors";
import { failureOf } from "../../runtime/files";

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b]);

async function* unzipped(source: Readable): AsyncGenerator<Buffer> {
  const chunks: AsyncIterableIterator<Buffer> = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  // A pipe may deliver its first bytes one at a time.
  while (head.length < GZIP_MAGIC.length) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Buffer> {
    yield head;
    yield* chunks;
  }
  const isZipped = GZIP_MAGIC.equals(head.subarray(0, GZIP_MAGIC.length));
  // An error reaches the reader of the last stream, so the callback has nothing to do.
  yield* isZipped
    ? pipeline(Readable.from(whole()), createGunzip({ chunkSize: 2 ** 16 }), () => {})
    : whole();
}

/** The bytes of a file, or of standard input for `-`, unzipped if they are gzipped. */
export async function* bytesOf(path: string, name: string): AsyncGenerator<Buffer> {
  const source = path === "-" ? process.stdin : createReadStream(path);
  try {
    yield* unzipped(source);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith("Z_")
      ? new InputError(`cannot unzip ${name}: ${message}`)
      : failureOf(name, error);
  } finally {
    source.destroy();
  }
}
