import { once } from "node:events";
import { readText } from "../../analysis";
import { dinOf, functionWorkload } from "../../lab";
import { avoidOptimisingGrammars } from "../../runtime/webassembly";
import { complain } from "../terminal";
import { type LabFlags, mostAccessesOf, optionsOf } from "./inputs";

export async function runTrace(
  path: string,
  flags: LabFlags & { readonly extended?: boolean },
): Promise<void> {
  const mostAccesses = mostAccessesOf(flags);
  const text = readText(path);
  const options = optionsOf(path, flags);
  avoidOptimisingGrammars();
  const threaded = await functionWorkload({ path, text }, options);
  // A trace has no cores.
  const workload = threaded.serial ?? threaded;
  if (workload.subject!.program.routines.length > 1 && flags.function === undefined) {
    complain(`tracing ${workload.name}, which makes the most accesses; --function picks another`);
  }
  workload.assumptions.forEach(complain);
  const { lineBytes } = options.machine.levels[0];
  for await (const piece of dinOf(workload, { lineBytes, extended: flags.extended, mostAccesses })) {
    if (!process.stdout.write(piece)) await once(process.stdout, "drain");
  }
}
