import { InputError } from "../runtime/errors";
import { bcc, ddc, mtc, tcc, uddc } from "./adaptive-lines";
import { amoeba } from "./amoeba/amoeba";
import { d2mDesigns } from "./d2m";
import type { Design } from "./design";
import { drp } from "./drp";
import { largeL2 } from "./large-l2";
import { bestBin, binHopping, hierarchical, pageColoring, pageRandom } from "./page-placement";
import { thinL2, wideL2 } from "./partial-inclusion";
import { shadowTags } from "./shadow-tags";
import { sldt, sldtMat } from "./sldt/sldt";
import { eci, exclusive, inclusive, nonInclusive, qbs, tlh } from "./tla";

// prettier-ignore
const designs: Design[] = [
  drp,
  amoeba,
  sldt, sldtMat,
  ddc, uddc, bcc, tcc, mtc,
  inclusive, nonInclusive, exclusive, tlh, eci, qbs,
  thinL2, wideL2,
  shadowTags,
  ...d2mDesigns,
  largeL2,
  pageRandom, pageColoring, binHopping, bestBin, hierarchical,
];

export const allDesigns = (): readonly Design[] => designs;

/** Adds a design from outside the package. */
export function registerDesign(design: Design): void {
  const { name, parameters, baseline } = design ?? {};
  if (typeof name !== "string" || !/^[a-z][a-z\d-]*$/.test(name) || name === "all") {
    throw new InputError('a design needs a name of small letters, digits and hyphens, other than "all"');
  }
  if (typeof design.create !== "function" || typeof baseline?.create !== "function" || !parameters) {
    throw new InputError(`the design ${name} needs \`parameters\`, \`create\` and \`baseline.create\``);
  }
  if (designs.some((each) => each.name === name))
    throw new InputError(`there is a design named ${name} already`);
  designs.push(design);
}

export function designNamed(name: string): Design {
  const design = designs.find((each) => each.name === name.toLowerCase());
  if (design) return design;
  const known = designs.map((each) => each.name).join(", ");
  throw new InputError(`unknown design ${JSON.stringify(name)}: choose from ${known}`);
}
