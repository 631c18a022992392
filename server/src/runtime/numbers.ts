/** Grouped by hand: `toLocaleString` costs the command line tens of milliseconds to load. */
export function count(value: number): string {
  return BigInt(Math.round(value))
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ",");
}
