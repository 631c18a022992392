import { analyze, parseCache } from "../../server/src/analysis";
import { chartNest } from "../../server/src/report/charts";
import { chartOptionsOf, outlineOf } from "../../server/src/report/outline";

/** 64 sets of 8 ways, and 128 sets of 16. */
export const SMALL_CACHE = "L1=32K:8:64,L2=128K:16:64";

/**
 * A row is 65 lines long, so the 640 lines of a column spread evenly over the sets. They outgrow L1, where all
 * 16 x 640 writes miss, and fit L2, which fetches each of the 2 x 640 lines once.
 */
export const COLUMN_WALK = `double a[640][520];
void clear(void) {
  for (int j = 0; j < 16; j++)
    for (int i = 0; i < 640; i++)
      a[i][j] = 0;
}
`;

/** Markup in a comment on a line that the fix moves, and in a reference. */
export const MARKUP = `</script><img src=x onerror="document.title='run'"><!-- <script> &lt;`;
export const MARKED_UP = COLUMN_WALK.replace("j++)", `j++) // ${MARKUP}`).replace(
  "a[i][j]",
  'a[i][j + 0 * sizeof("<b>")]',
);

export async function analyzed(text, { path = "a.c", cache = SMALL_CACHE, ...rest } = {}) {
  const options = { machine: parseCache(cache), ...rest };
  return { text, options, report: await analyze({ path, text }, options) };
}

/** The outline of the last nest, and the means to chart it. */
export async function reported(text, settings = {}) {
  const { options, report } = await analyzed(text, settings);
  const subject = { text, report, machine: options.machine, nest: report.nests.at(-1) };
  const charts = (hooks?) =>
    chartNest({ path: report.path, text }, { ...options, ...chartOptionsOf(subject) }, hooks);
  return { outline: outlineOf(subject), charts };
}

export const exactly = (misses) => ({ misses, low: misses, high: misses });
