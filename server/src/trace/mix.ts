import { AccessBatch, type AccessStream, FETCH } from "../cache/accesses";

/** One core's part in a mix. */
export interface Lane {
  readonly stream: AccessStream;
  /** Where an access of the stream lies in the mix. */
  readonly addressOf: (address: number, site: number) => number;
  readonly siteOf: (site: number) => number;
}

interface Cursor extends Lane {
  readonly core: number;
  readonly batches: Iterator<AccessBatch> | AsyncIterator<AccessBatch>;
  batch?: AccessBatch;
  at: number;
}

function cursorOf(lane: Lane, core: number): Cursor {
  const { stream } = lane;
  const batches = Symbol.asyncIterator in stream ? stream[Symbol.asyncIterator]() : stream[Symbol.iterator]();
  return { ...lane, core, batches, at: 0 };
}

/** Takes turns until the mix is full, or a cursor's batch is used up. Returns whose turn it is. */
function interleave(cursors: readonly Cursor[], turn: number, mixed: AccessBatch): number {
  while (mixed.length < mixed.capacity) {
    const cursor = cursors[turn];
    const { batch } = cursor;
    if (!batch || cursor.at === batch.length) break;
    const at = cursor.at++;
    const site = batch.sites[at];
    const address = cursor.addressOf(batch.addresses[at], site);
    mixed.push(address, batch.bytes[at], batch.kinds[at], cursor.siteOf(site), cursor.core);
    if (batch.kinds[at] !== FETCH && ++turn === cursors.length) turn = 0;
  }
  return turn;
}

/** Gives each lane a core. They make one data access each in turn, until the last has ended. */
export async function* mixOf(lanes: readonly Lane[]): AsyncGenerator<AccessBatch> {
  const cursors = lanes.map(cursorOf);
  const mixed = new AccessBatch();
  try {
    for (let turn = 0; cursors.length > 0; turn %= cursors.length) {
      turn = interleave(cursors, turn, mixed);
      yield mixed;
      mixed.length = 0;
      const cursor = cursors[turn];
      if (cursor.batch && cursor.at < cursor.batch.length) continue;
      const next = await cursor.batches.next();
      if (next.done) cursors.splice(turn, 1);
      else [cursor.batch, cursor.at] = [next.value, 0];
    }
  } finally {
    await Promise.all(cursors.map(({ batches }) => batches.return?.()));
  }
}
