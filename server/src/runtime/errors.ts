/** The user's input is at fault. The message is one line that names the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Thrown by a checkpoint to abandon work whose result nobody wants any more. */
export class Cancelled extends Error {
  override readonly name = "Cancelled";
}
