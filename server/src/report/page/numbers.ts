import { count } from "../../runtime/numbers";
import type { Misses } from "../data";

export { count };

export const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 })
  .format;

/** Never rounds a part to none or to all. */
export function share(part: number, whole: number): string {
  if (part === 0 || whole === 0) return "0%";
  const percent = (100 * part) / whole;
  if (percent < 0.1) return "<0.1%";
  return percent > 99.9 && percent < 100 ? ">99.9%" : `${Number(percent.toFixed(1))}%`;
}

/** With the wider side of the interval, unless they are exact. */
export function missCount({ misses, low, high }: Misses): string {
  const margin = Math.max(misses - low, high - misses);
  if (margin === 0) return count(misses);
  return `${count(misses)} ±${margin < misses ? share(margin, misses) : count(margin)}`;
}

export function size(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), 3);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${["B", "KiB", "MiB", "GiB"][power]}`;
}

export function ratio(figure: number, baseline: number): string {
  if (figure === baseline) return "1x";
  return baseline === 0 ? "from 0" : `${Number((figure / baseline).toPrecision(3))}x`;
}
