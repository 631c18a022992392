import { spawnSync } from "node:child_process";
import { AccessBatch, READ } from "../../server/src/cache/accesses";
import { CLI } from "../cli/fixtures";

export function stridewise(cwd, args, input?) {
  const env = { ...process.env, FORCE_COLOR: undefined };
  return spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    env,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
}

/** Every access of a stream, as `[address, bytes, kind, site, core]`. */
export async function listOf(stream) {
  const list = [];
  for await (const { length, addresses, bytes, kinds, sites, cores } of stream) {
    for (let at = 0; at < length; at++)
      list.push([addresses[at], bytes[at], kinds[at], sites[at], cores[at]]);
  }
  return list;
}

/** Loads of 8 bytes from these addresses. */
export function workloadOf(addresses, batchLength = 1000) {
  function* open() {
    const batch = new AccessBatch(batchLength);
    for (const address of addresses) {
      batch.push(address, 8, READ, 0, 0);
      if (batch.length < batchLength) continue;
      yield batch;
      batch.length = 0;
    }
    yield batch;
  }
  return { name: "test", cores: 1, sites: 1, assumptions: [], open };
}
