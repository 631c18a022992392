import type { Machine } from "../cache/machine";
import { formatGeometry } from "../cache/machines/geometry";
import type { Design } from "../designs/design";
import { type Parameters, valuesOf, type ValuesOf } from "../designs/parameters";
import { allDesigns, designNamed } from "../designs/registry";
import { InputError } from "../runtime/errors";

export interface DesignChoice {
  /** Names, `all`, or designs that need not be registered. All if absent. */
  readonly designs?: readonly (string | Design)[];
  /** By `DESIGN.NAME`, or by `NAME` for every chosen design that has such a parameter. */
  readonly set?: Readonly<Record<string, string | number | boolean>>;
  /** Its levels take the place of the papers' `L1`, `L2` and `L3`. */
  readonly machine?: Machine;
}

/** A design with its parameters settled. */
export interface Entrant {
  readonly design: Design;
  readonly settings: Readonly<Record<string, string>>;
  readonly values: ValuesOf<Parameters>;
}

const hasParameter = ({ parameters }: Design, name: string): boolean => Object.hasOwn(parameters, name);

function entrantOf(design: Design, { set = {}, machine }: DesignChoice): Entrant {
  const given = Object.entries(set).map(([key, value]) => [key, String(value)]);
  const prefix = `${design.name}.`;
  const settings = Object.fromEntries([
    ...Object.entries(design.parameters).map(([name, parameter]) => [name, parameter.default]),
    ...[...(machine?.levels.map((level) => [level.name, formatGeometry(level)]) ?? []), ...given].filter(
      ([name]) => hasParameter(design, name),
    ),
    ...given
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, value]) => [key.slice(prefix.length), value]),
  ]);
  return { design, settings, values: valuesOf(design, settings) };
}

export function entrantsOf(choice: DesignChoice): Entrant[] {
  const designs = new Set(
    (choice.designs ?? ["all"]).flatMap((each) => {
      if (typeof each !== "string") return each;
      return each.toLowerCase() === "all" ? allDesigns() : designNamed(each);
    }),
  );
  const isUsed = (key: string): boolean =>
    [...designs].some((design) => key.startsWith(`${design.name}.`) || hasParameter(design, key));
  const stray = Object.keys(choice.set ?? {}).find((key) => !isUsed(key));
  if (stray !== undefined) {
    throw new InputError(
      `no chosen design has the parameter ${JSON.stringify(stray)}: \`stridewise designs NAME\` lists them`,
    );
  }
  return [...designs].map((design) => entrantOf(design, choice));
}
