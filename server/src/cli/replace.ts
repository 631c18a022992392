import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { accessing, decode } from "../analysis";
import { InputError } from "../runtime/errors";

type Encoder = (text: string) => Buffer;

const UNICODE: readonly Encoder[] = [
  (text) => Buffer.from(text, "utf8"),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
];

const ENCODERS: readonly Encoder[] = [
  ...UNICODE,
  ...UNICODE.map((encode) => (text: string) => encode(`\uFEFF${text}`)),
  (text) => Buffer.from(text, "latin1"),
];

/** A file's bytes as they are, and as they would be with a new text. */
export interface Change {
  readonly before: Buffer;
  readonly after: Buffer;
}

/** Encodes `fixed` in the way that gives the file's present bytes from `original`. */
export function changeOf(path: string, original: string, fixed: string): Change {
  const before = accessing(path, () => readFileSync(path));
  if (decode(before) !== original) {
    throw new InputError(`${path} changed while it was being analysed, and is left as it is`);
  }
  const after = ENCODERS.find((encode) => encode(original).equals(before))?.(fixed);
  if (after && decode(after) === fixed) return { before, after };
  throw new InputError(`${path} is left as it is, as its encoding would not keep every character`);
}

function copyRights(draft: string, { uid, gid, mode }: Stats): void {
  try {
    // Only root can give a file away, and others can set only a group that they are in.
    chownSync(draft, process.getuid?.() === 0 ? uid : -1, gid);
  } catch (error) {
    if (!["EPERM", "EINVAL"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
  chmodSync(draft, mode);
}

/** Writes a draft beside the file that `path` leads to, and renames it, so a failure leaves the file whole. */
export function replaceFile(path: string, { before, after }: Change): void {
  function replace(): void {
    const target = realpathSync(path);
    // A rename alone would not heed a file that is read-only.
    accessSync(target, constants.W_OK);
    const draft = join(dirname(target), `.stridewise-${process.pid}-${Date.now()}`);
    try {
      writeFileSync(draft, after, { flag: "wx", mode: 0o600, flush: true });
      copyRights(draft, statSync(target));
      if (!readFileSync(target).equals(before)) throw new Error("it changed while it was being fixed");
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  }
  accessing(path, replace, "write");
}
