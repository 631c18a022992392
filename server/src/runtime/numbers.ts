/** Grouped by hand: `toLocaleString` costs the command line tens of milliseconds to load. */
export function count(value: number): string {
  return BigInt(Math.round(value))
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(value: number, singular: string, plural = `${singular}s`): string {
  return `${count(value)} ${value === 1 ? singular : plural}`;
}

/** Never rounds a part to none or to all. */
export function percent(part: number, whole: number): string {
  if (part === 0 || whole === 0) return "0%";
  const share = (100 * part) / whole;
  if (share < 0.1) return "<0.1%";
  if (share > 99.9 && share < 100) return ">99.9%";
  return `${Number(share.toFixed(1))}%`;
}

/** Misses, with the wider side of their interval unless they are exact. */
export function shortMissCount({
  misses,
  low,
  high,
}: Readonly<Record<"misses" | "low" | "high", number>>): string {
  const margin = Math.max(misses - low, high - misses);
  if (margin === 0) return count(misses);
  return `${count(misses)} ±${margin < misses ? percent(margin, misses) : count(margin)}`;
}

export const wholePercent = (share: number): string => `${Math.round(100 * share)}%`;
