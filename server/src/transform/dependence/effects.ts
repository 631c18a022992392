import type { Loop, Statement } from "../../program/program";
import { childrenOf, expressionsOf, referencesOf, statementsIn, subexpressions } from "../../program/walk";
import type { Condition } from "../transform";
import { avoidsScalars, typesMayAlias } from "./aliasing";
import { LEGAL, type Legality, allOf, noOverlap, reassociation } from "./legality";
import { alwaysAssigns, mayBeReadAfter, readsIncoming } from "./liveness";
import { commute, reductionOf } from "./reduction";
import type { Region } from "./region";
import { assignedIn, readIn, scalarsIn } from "./syntax";

/** Refuses a loop's body whose executions cannot be reordered, whatever memory they touch. */
export function checkControl(body: readonly Statement[], depth = 0): Legality {
  for (const statement of body) {
    const obstacle = obstacleIn(statement, depth);
    if (obstacle) return { obstacle };
    const inner = checkControl(childrenOf(statement), depth + Number(statement.kind === "loop"));
    if (inner.obstacle) return inner;
  }
  return LEGAL;
}

function obstacleIn(statement: Statement, depth: number): string | undefined {
  if (statement.kind === "unsupported") return statement.reason;
  if (statement.kind === "label") return `a jump may lead to the label \`${statement.name}\``;
  if (statement.kind === "evaluate" && (statement.inputOutput || statement.clobbers?.length)) {
    return "the loops do input or output";
  }
  if (statement.kind === "jump") {
    const reach = statement.to === "continue" ? depth : statement.to === "break" ? depth - 1 : -1;
    if ((statement.depth ?? 0) > reach) return "a jump may end a loop early";
  }
  return obstacleInOwnCode(statement);
}

/** Looks at a statement without those inside it, such as a loop's header. */
export function obstacleInOwnCode(statement: Statement): string | undefined {
  if (statement.kind === "loop" && statement.directives.length > 0) {
    return `\`${statement.directives[0].text}\` governs the loop over \`${statement.index.name}\``;
  }
  for (const each of subexpressions(expressionsOf(statement))) {
    if (each.kind === "call") return `the loops call \`${each.callee}\``;
    if (each.kind === "allocate") return "the loops allocate memory";
  }
  const target =
    statement.kind === "assign" ? [statement.target] : statement.kind === "loop" ? [statement.index] : [];
  const volatile = [...target, ...scalarsIn(expressionsOf(statement)), ...referencesOf(statement)].find(
    (each) => each.volatile,
  );
  // A name from a file that could not be read is marked volatile, since nothing is known of it.
  const isGuessed = volatile && "storage" in volatile && !volatile.declaration;
  return (
    volatile && `\`${volatile.name}\` ${isGuessed ? "is declared where it cannot be read" : "is volatile"}`
  );
}

/**
 * Whether the scalars that `body` assigns let its executions be reordered within `loop`. Each must be a
 * temporary or a reduction. `keepsLast` says that the execution which came last still does.
 */
export function checkScalars(
  region: Region,
  loop: Loop,
  body: readonly Statement[],
  keepsLast: boolean,
): Legality {
  const checks = [...assignedIn(body)].map((scalar) => (): Legality => {
    if (!readsIncoming(body, scalar)) {
      if (keepsLast && alwaysAssigns(body, scalar)) return LEGAL;
      const wanted = mayBeReadAfter(region.program, region.routine, loop, scalar);
      return wanted
        ? { obstacle: `the last value given to \`${scalar.name}\` may be read after the loops` }
        : LEGAL;
    }
    const carried = { obstacle: `\`${scalar.name}\` carries a value from one iteration to the next` };
    const updates = [];
    for (const each of statementsIn(body)) {
      if (each.kind === "loop" && each.index === scalar) return carried;
      if (each.kind !== "assign" || each.target !== scalar) continue;
      const update = reductionOf(each);
      if (!update || !commute(update, updates[0] ?? update)) return carried;
      updates.push(update);
    }
    const reads = readIn(body).filter((each) => each === scalar);
    if (updates.length === 0 || reads.length !== updates.flatMap((update) => update.reads).length)
      return carried;
    return updates[0].exact ? LEGAL : { conditions: [reassociation(scalar.name)] };
  });
  return allOf(checks);
}

/** Whether the region's scalars may also be reached under another name. */
export function checkScalarAliases({ program, routine, body, assigned, accesses }: Region): Legality {
  const exposed = [...new Set([...assigned, ...readIn(body)])].filter(
    (each) => each.aliased || each.storage === "global",
  );
  const conditions: Condition[] = [];
  for (const scalar of exposed) {
    const written = assigned.has(scalar);
    const twin = written && scalar.aliased && exposed.find((other) => other !== scalar && other.aliased);
    if (twin) return { obstacle: `\`${scalar.name}\` and \`${twin.name}\` may share storage` };
    for (const { reference, location } of accesses) {
      if (!location || (!written && reference.access === "read")) continue;
      const names = `\`${reference.name}\` and \`${scalar.name}\``;
      const { root, hops } = location;
      if (scalar.aliased && root.kind === "aggregate" && root.within)
        return { obstacle: `${names} may share storage` };
      if (!typesMayAlias(reference.type, scalar.type)) continue;
      if (hops.length > 0 || !avoidsScalars(program, routine, root)) conditions.push(noOverlap(names));
    }
  }
  return { conditions };
}
