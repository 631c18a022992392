import { formatGeometry, type Geometry, parseGeometry } from "../cache/machines/geometry";
import { InputError } from "../runtime/errors";

export type { Geometry };

export interface Parameter<Value = unknown> {
  readonly description: string;
  /** As a user would write it. */
  readonly default: string;
  /** What may be written, in a few words. */
  readonly takes: string;
  /** Throws `InputError`, with what is wrong. */
  parse(text: string): Value;
}

export type Parameters = Readonly<Record<string, Parameter>>;

export type ValuesOf<P extends Parameters> = { readonly [Name in keyof P]: ReturnType<P[Name]["parse"]> };

function parameter<Value>(
  initial: string,
  description: string,
  takes: string,
  read: (text: string) => Value | undefined,
): Parameter<Value> {
  return {
    description,
    default: initial,
    takes,
    parse(text) {
      const value = read(text);
      if (value === undefined) throw new InputError(`it takes ${takes}`);
      return value;
    },
  };
}

/** `initial` is size, ways and line, as in `32K:8:64`. */
export function cacheParameter(initial: string, description: string): Parameter<Geometry> {
  return parameter(formatGeometry(parseGeometry(initial)), description, "SIZE:WAYS:LINE", parseGeometry);
}

export function integerParameter(
  initial: number,
  description: string,
  { from = 0, to = 2 ** 20, powerOfTwo = false } = {},
): Parameter<number> {
  const takes = `${powerOfTwo ? "a power of two" : "a whole number"} from ${from} to ${to}`;
  return parameter(String(initial), description, takes, (text) => {
    const value = /^\d+$/.test(text) ? Number(text) : NaN;
    const fits = value >= from && value <= to && (!powerOfTwo || Number.isInteger(Math.log2(value)));
    return fits ? value : undefined;
  });
}

export function choiceParameter<const Choice extends string>(
  initial: NoInfer<Choice>,
  description: string,
  choices: readonly Choice[],
): Parameter<Choice> {
  return parameter(initial, description, choices.join(", "), (text) => choices.find((each) => each === text));
}

const SWITCH_WORDS = new Map([
  ["on", true],
  ["true", true],
  ["off", false],
  ["false", false],
]);

export function switchParameter(initial: boolean, description: string): Parameter<boolean> {
  return parameter(initial ? "on" : "off", description, "on, off", (text) => SWITCH_WORDS.get(text));
}

/** The defaults, but for the settings that are given. */
export function valuesOf<P extends Parameters>(
  { name, parameters }: { readonly name: string; readonly parameters: P },
  settings: Readonly<Record<string, string | number | boolean>> = {},
): ValuesOf<P> {
  const unknown = Object.keys(settings).find((key) => !Object.hasOwn(parameters, key));
  if (unknown !== undefined) {
    const known = Object.keys(parameters).join(", ") || "none";
    throw new InputError(`${name} has no parameter ${JSON.stringify(unknown)}: it has ${known}`);
  }
  const values = Object.entries(parameters).map(([key, each]) => {
    const text = String(settings[key] ?? each.default);
    try {
      return [key, each.parse(text)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`bad value ${JSON.stringify(text)} for ${name}.${key}: ${error.message}`);
    }
  });
  return Object.fromEntries(values);
}
