import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { InputError } from "./errors";

const MAX_BYTES = 64 * 2 ** 20;

export function encodingOf(bytes: Buffer): "utf-8" | "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  // Without a byte order mark, UTF-16 shows in the zero half of its first character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}

/** UTF-8 or UTF-16 without its byte order mark; anything else is taken for Latin-1. */
export function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  return encoding ? new TextDecoder(encoding).decode(bytes) : bytes.toString("latin1");
}

/** Words the failure of a file operation for the user. */
export function failureOf(path: string, error: unknown, verb: "read" | "write" = "read"): InputError {
  const { errno, message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${verb} ${path}: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}`);
}

export function accessing<T>(path: string, operation: () => T, verb: "read" | "write" = "read"): T {
  try {
    return operation();
  } catch (error) {
    throw failureOf(path, error, verb);
  }
}

export function readText(path: string): string {
  return accessing(path, () => {
    const stats = statSync(path);
    // Reading a pipe or a device may never end.
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size > MAX_BYTES) throw new Error(`it is larger than ${MAX_BYTES / 2 ** 20} MB`);
    const text = decode(readFileSync(path));
    if (text.includes("\0")) throw new Error("it is not a text file");
    return text;
  });
}

/** For `hooks.readFile`: an include search expects most of its tries to fail. */
export function readIncluded(path: string): string | undefined {
  try {
    return readText(path);
  } catch {
    return undefined;
  }
}
