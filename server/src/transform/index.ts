import { distribute } from "./distribute";
import { fuse } from "./fuse";
import { interchange } from "./interchange";
import { precollect } from "./precollect";
import { tile } from "./tile";
import { pad } from "./pad";
import { splitStruct } from "./split-struct";
import type { Transform } from "./transform";

export const TRANSFORMS: readonly Transform[] = [
  interchange,
  fuse,
  distribute,
  tile,
  pad,
  splitStruct,
  precollect,
];
