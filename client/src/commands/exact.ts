import { askWithProgress, tell } from "./requests";
import type { Target } from "./target";

export async function simulateExactly({ client, place }: Target): Promise<void> {
  const functions = await askWithProgress(client, "Simulating every access", "simulateExactly", place);
  if (!functions) return;
  if (functions.length === 0) return tell("The misses here are exact already.");
  const subject = functions.length === 1 ? functions[0] : `${functions.length} functions`;
  tell(`The misses of ${subject} are now exact, until the next edit.`);
}
