import { locatorFor } from "../analysis/locator";
import type { AnalysisHooks, AnalysisOptions, Source } from "../analysis/options";
import { routinesOf } from "../analysis/routines";
import { openWorkbench } from "../analysis/workbench";
import type { Kernel } from "../bind/kernel";
import type { Program } from "../program/program";
import { InputError } from "../runtime/errors";
import { AccessCounter } from "../trace/count";
import { type Plan, planOf } from "../trace/plan";
import { accessesOf } from "../trace/stream";
import { threadedWorkload } from "./threads";
import type { Workload } from "./workload";

export interface FunctionOptions extends AnalysisOptions {
  /** Only the nest that holds this offset, from cold. */
  readonly nestAt?: number;
}

const countOf = (plan: Plan): number =>
  new AccessCounter(new Float64Array(plan.depth)).count(plan.nests.flatMap(({ body }) => body))[0];

/** Without a name or a place, the function that makes the most accesses. */
function chooseKernel(
  kernels: readonly Kernel[],
  lineBytes: number,
  path: string,
  { function: name, nestAt }: FunctionOptions,
): Kernel {
  const usable = kernels.filter(({ nests }) => nests.some(({ status }) => status === "analyzed"));
  if (usable.length === 1) return usable[0];
  const [largest] = usable
    .map((kernel) => ({ kernel, accesses: countOf(planOf(kernel, lineBytes)) }))
    .sort((a, b) => b.accesses - a.accesses);
  if (largest) return largest.kernel;
  const skipped = kernels.flatMap(({ nests }) => nests).find((nest) => nest.status === "skipped");
  if (skipped) throw new InputError(`${path}: not analysed, because ${skipped.reason}`);
  if (nestAt !== undefined) throw new InputError("there is no loop nest here");
  throw new InputError(
    name === undefined
      ? `${path} has no loop`
      : `no function named ${JSON.stringify(name)} has a loop in ${path}`,
  );
}

function serialWorkload(program: Program, kernel: Kernel, plan: Plan, name: string): Workload {
  const locate = locatorFor(program.text);
  return {
    name,
    cores: 1,
    sites: plan.sites.length,
    accesses: Math.round(countOf(plan)),
    assumptions: [
      ...new Set(
        kernel.nests.flatMap((nest) =>
          nest.status === "analyzed"
            ? nest.assumptions
            : `The nest on line ${locate(nest.source.span).line} is left out, because ${nest.reason}.`,
        ),
      ),
    ],
    references: plan.sites.map(({ node: { reference } }) => {
      const { line, start } = locate(reference.span);
      return { text: reference.text, array: reference.name, line, start };
    }),
    subject: { program, kernel, plan },
    open: () =>
      accessesOf(
        plan,
        plan.nests.flatMap(({ body }) => body),
      ),
  };
}

/** The accesses of one function of a C or Fortran file, with its arrays where `check` places them. */
export async function functionWorkload(
  source: Source,
  options: FunctionOptions,
  hooks: AnalysisHooks = {},
): Promise<Workload> {
  const bench = await openWorkbench(source, options, hooks);
  const { program, bind } = bench.read(bench.text);
  const { nestAt } = options;
  const isWanted = ({ span }: { span: { start: number; end: number } }): boolean =>
    nestAt === undefined || (span.start <= nestAt && nestAt <= span.end);
  const kernels = routinesOf(program, options.function)
    .filter(isWanted)
    .map((routine) => bind(routine))
    .map((kernel) => ({ ...kernel, nests: kernel.nests.filter((nest) => isWanted(nest.source)) }));
  const lineBytes = Math.max(...options.machine.levels.map((level) => level.lineBytes));
  const kernel = chooseKernel(kernels, lineBytes, source.path, options);
  const name = `\`${kernel.routine.name}\` in ${source.path}`;
  const serial = serialWorkload(program, kernel, planOf(kernel, lineBytes), name);
  return threadedWorkload(serial, lineBytes, options.threads) ?? serial;
}
