import { constantValue } from "../../program/arithmetic";
import type { Routine } from "../../program/program";
import { contains } from "../../program/span";
import { expressionsOf, statementsIn, subexpressions } from "../../program/walk";
import { type Legality, allOf } from "../dependence/legality";
import { type Access, Region } from "../dependence/region";
import { nameSupply } from "../edit/names";
import type { Written } from "../interchange/controls";
import { judgeOrders } from "../interchange/legality";
import { keywordFor, stripOf } from "../tile/strip";
import type { Evidence, Subject, Transform, Verdict } from "../transform";
import { checkLoops, checkRead } from "./legality";
import { type Packing, overhangOf } from "./packing";
import { printC } from "./print-c";
import { printFortran } from "./print-fortran";
import { type Gathering, type Run, gatheringsIn, runsOf } from "./runs";

const MOST_REWRITES = 3;
/** Small beside any thread's stack, and what gfortran keeps there rather than in shared static memory. */
const MOST_STACK_BYTES = 32 * 1024;
const SHORTEST_STRIP = 4;

/** Copies strided reads into a packed buffer, above the loop that repeats them (Yamada et al., 1995). */
export const precollect: Transform = {
  name: "precollect",
  consider(subject) {
    const { program, routine, nest, evidence } = subject;
    if (!evidence) return [];
    const verdicts = gatheringsIn(new Region(program, routine, [nest]), evidence).map((gathering) =>
      considerGathering(subject, evidence, gathering),
    );
    const rewrites = verdicts.filter((each) => each.kind === "rewrite");
    return rewrites.length > 0 ? rewrites.slice(0, MOST_REWRITES) : verdicts.slice(0, 1);
  },
};

function considerGathering({ program, routine }: Subject, evidence: Evidence, gathering: Gathering): Verdict {
  const { loops, moving } = gathering;
  const [{ span: scope, index }] = loops;
  const region = new Region(program, routine, [loops[0]]);
  const wanted = outermostOf(
    region.accesses.filter((access) =>
      gathering.reads.some(({ reference }) => reference === access.reference),
    ),
  );
  const what = (reads: readonly Access[]): string =>
    `${[...new Set(reads.map(({ reference }) => `\`${reference.name}\``))].join(" and ")} above the loop over \`${index.name}\``;
  const refuse = (obstacle: string): Verdict => {
    return {
      kind: "refusal",
      transform: "precollect",
      reason: `Packing ${what(wanted)} is not offered, because ${obstacle}.`,
      scope,
    };
  };
  const general = checkLoops(region, gathering);
  if (!general.conditions) return refuse(general.obstacle);
  const checks = wanted.map((access) => checkRead(region, gathering, access));
  const reads = wanted.filter((_, at) => checks[at].conditions);
  const legality = allOf(
    [general, ...checks.filter((each) => reads.length === 0 || each.conditions)].map((each) => () => each),
  );
  if (!legality.conditions) return refuse(legality.obstacle);

  const runs = runsOf(region, moving[moving.length - 1], reads);
  const fresh = nameSupply(program, routine);
  const buffers = runs.map((run) => {
    const stem = /[a-z]\w*$/i.exec(run[0].access.reference.name)?.[0] ?? "run";
    const name = fresh(`${stem}_packed`);
    return { name: program.language === "c" ? name : keywordFor(program, loops[0])(name), run };
  });
  const packingBy = (strip: Packing["strip"]): Packing => {
    const bytes = bytesOf(
      runs,
      moving.map((loop) => (loop === strip?.loop ? strip.trips : fixedTrips(loop))),
    );
    return {
      program,
      routine,
      gathering,
      buffers,
      strip,
      onStack: bytes <= MOST_STACK_BYTES && !callsItself(routine),
    };
  };
  const whole = packingBy(undefined);
  const trips = stripLength(evidence, moving, runs, whole.onStack);
  // Strips reorder the iterations, so they are used only where that needs no further promise.
  const free =
    trips &&
    mayLead(region, loops, moving[0]).conditions?.every(({ text }) =>
      legality.conditions.some((each) => each.text === text),
    );
  const strip = free ? stripOf(program, moving[0], trips, fresh) : undefined;
  const packing = trips && typeof strip === "object" ? packingBy({ ...strip, trips }) : whole;
  const edits = (program.language === "c" ? printC : printFortran)(packing);
  if (typeof edits === "string") return refuse(edits);
  const { conditions } = legality;
  return {
    kind: "rewrite",
    transform: "precollect",
    title: `Pack ${what(reads)}`,
    gerund: `Packing ${what(reads)}`,
    conditions,
    edits,
    scope,
  };
}

/** Leaves out reads inside the subscripts of others, and the repeats that a macro makes of its argument. */
function outermostOf(reads: readonly Access[]): Access[] {
  const spans = reads.map(({ reference }) => reference.span);
  return reads.filter(
    (_, at) =>
      !spans.some((span, other) => contains(span, spans[at]) && (other < at || !contains(spans[at], span))),
  );
}

const fixedTrips = ({ first, last }: Written): number =>
  Math.abs((constantValue(last) ?? Infinity) - (constantValue(first) ?? -Infinity)) + 1;

function bytesOf(runs: readonly Run[], trips: readonly number[]): number {
  const [length, rows = 1] = trips.toReversed();
  return runs.reduce(
    (sum, run) => sum + rows * (length + overhangOf(run)) * run[0].access.reference.type.bytes,
    0,
  );
}

function callsItself({ name, body }: Routine): boolean {
  return subexpressions(statementsIn(body).flatMap(expressionsOf)).some(
    (each) => each.kind === "call" && each.callee === name,
  );
}

/** Trips of the first moving loop with which a column fits the first level, or a panel the second. Nothing if all do. */
function stripLength(
  { levels, tripsOf }: Evidence,
  moving: readonly Written[],
  runs: readonly Run[],
  onStack: boolean,
): number | undefined {
  const trips = moving.map((loop) => tripsOf(loop) ?? 1);
  const room = levels[Math.min(moving.length, levels.length) - 1].bytes / 2;
  if (bytesOf(runs, trips) <= room && (onStack || moving.length > 1)) return undefined;
  const length =
    2 **
    Math.floor(
      Math.log2(
        room /
          2 /
          bytesOf(
            runs.map((run) => run.slice(0, 1)),
            trips.with(0, 1),
          ),
      ),
    );
  return length >= SHORTEST_STRIP ? length : undefined;
}

/** Whether one of the loops may run outside those before it. */
function mayLead(region: Region, loops: readonly Written[], loop: Written): Legality {
  const outer = loops.slice(0, loops.indexOf(loop));
  if (outer.some(({ body }) => body.length > 1)) return { obstacle: "statements stand between the loops" };
  return judgeOrders(region, [...outer, loop])([loop, ...outer]);
}
