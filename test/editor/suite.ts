// Runs inside the extension host of either launcher. It throws to fail.
import { actions } from "./cases/commands";
import { findings } from "./cases/findings";
import { report } from "./cases/report";
import { text } from "./cases/text";

const CASES = { ...findings, ...actions, ...report, ...text };

/** STRIDEWISE_CASES is a pattern for the names of those to run. */
export async function run() {
  const wanted = new RegExp(process.env.STRIDEWISE_CASES ?? "");
  for (const [name, check] of Object.entries(CASES).filter(([name]) => wanted.test(name))) {
    await check();
    console.log(`ok ${name}`);
  }
  console.log("all cases passed");
}
