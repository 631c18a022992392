// What the command costs before it has anything to simulate.
import { check, fastestOf, TWO_LEVELS, writeKernel } from "../lib/measure.mjs";

export default function* start() {
  const bare = fastestOf(3, process.execPath, "-e", "0").seconds;
  const { seconds } = check(writeKernel("product-ikj", 8), TWO_LEVELS);
  const extra = Math.round(1000 * (seconds - bare));
  yield {
    what: "`check` on a tiny nest",
    figure: `${(seconds / bare).toFixed(1)}x bare Node (${extra} ms more)`,
  };
}
