import type { Loop } from "../../program/program";
import type { Rewrite } from "../transform";
import { isWritten } from "./controls";

export function wording(loops: readonly Loop[], order: readonly Loop[]): Pick<Rewrite, "title" | "gerund"> {
  const name = (loop: Loop): string => (isWritten(loop) ? `\`${loop.index.name}\`` : "the array section");
  const moved = loops.filter((loop, at) => loop !== order[at]);
  if (moved.length === 2) {
    const pair = moved.map(name).join(" and ");
    return { title: `Swap ${pair}`, gerund: `Swapping ${pair}` };
  }
  const list = order.map(name).filter((each, at, all) => each !== all[at - 1]);
  return {
    title: `Reorder the loops to ${list.join(", ")}`,
    gerund: `Reordering the loops to ${list.join(", ")}`,
  };
}
