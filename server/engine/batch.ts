/** A run in a batch, as cache/batches.ts writes it. Its references follow it. */
@unmanaged
export class Run {
  trips: f64;
  references: f64;

  /** Where its reference of that number lies; that after its last is the next run. */
  @inline
  at(position: u32): u32 {
    return changetype<u32>(this) + u32(offsetof<Run>()) + position * u32(offsetof<Reference>());
  }

  @inline
  get next(): Run {
    return changetype<Run>(this.at(u32(this.references)));
  }
}

@unmanaged
export class Reference {
  address: f64;
  stride: f64;
  bytes: f64;
  /** Twice the site, plus one for a write. */
  tag: f64;
}
