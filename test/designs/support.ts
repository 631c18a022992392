import { valuesOf } from "../../server/src/designs/parameters";

/** A cold model of a design, or of its baseline, with the paper's machine but for `settings`. */
export function modelOf(design, settings = {}, { cores = 1, sites = 256, baseline = false } = {}) {
  return (baseline ? design.baseline : design).create(valuesOf(design, settings), { cores, sites });
}

/** Each access is an address, or `{ address, bytes, write, site, core }`. */
export function run(model, accesses) {
  for (const access of accesses) {
    const {
      address,
      bytes = 8,
      write = false,
      site = 0,
      core = 0,
    } = typeof access === "number" ? { address: access } : access;
    model.access(address, bytes, write, site, core);
  }
  return model.finish();
}

export const range = (count, stride = 1, start = 0) =>
  Array.from({ length: count }, (_, at) => start + at * stride);

export const repeated = (times, accesses) => Array.from({ length: times }, () => accesses).flat();
