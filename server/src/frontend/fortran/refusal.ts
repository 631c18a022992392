/** Raised where code cannot be modelled. The message completes "not analysed, because ...". */
export class Refusal extends Error {}

/** The name that was sought comes from a module that is missing. */
export class Unseen extends Refusal {}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

export function reasonOf(error: unknown): string {
  if (error instanceof Refusal) return error.message;
  if (error instanceof RangeError) return "the code is nested too deeply";
  return `the Fortran reader failed (${String(error)})`;
}

/** The result of `work`, or nothing if it is refused. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Works each value out when it is first needed, so definitions may come in any order. Refusals are kept too. */
export class Lazy<Key, Value> {
  private readonly known = new Map<Key, { value: Value } | Refusal | "pending">();

  get(key: Key, name: string, work: () => Value): Value {
    const known = this.known.get(key);
    if (known === "pending") refuse(`\`${name}\` is defined in terms of itself`);
    if (known instanceof Refusal) throw known;
    if (known) return known.value;
    this.known.set(key, "pending");
    try {
      const value = work();
      this.known.set(key, { value });
      return value;
    } catch (error) {
      const refusal = new Refusal(reasonOf(error));
      this.known.set(key, refusal);
      throw error instanceof Refusal ? refusal : error;
    }
  }
}
