export { count, percent as share, shortMissCount as missCount } from "../../runtime/numbers";

export const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 })
  .format;

export function size(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), 3);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${["B", "KiB", "MiB", "GiB"][power]}`;
}

export function ratio(figure: number, baseline: number): string {
  if (figure === baseline) return "1x";
  return baseline === 0 ? "from 0" : `${Number((figure / baseline).toPrecision(3))}x`;
}
