/** The user's input is at fault. The message is one line that names the cause. */
export class InputError extends Error {
  override readonly name = "InputError";

  /** A design from outside throws the library's copy of this class, and the command has its own. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (
      value instanceof Error &&
      value.name === "InputError" &&
      (this === InputError || Object.prototype.isPrototypeOf.call(this.prototype, value))
    );
  }
}

/** Thrown by a checkpoint to abandon work whose result nobody wants any more. */
export class Cancelled extends Error {
  override readonly name = "Cancelled";
}
