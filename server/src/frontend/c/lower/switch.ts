import { binary, constant, type Expression } from "../../../program/expression";
import type { Statement } from "../../../program/program";
import type { Span } from "../../../program/span";
import { statementsIn } from "../../../program/walk";
import { child, type Node, part } from "../syntax/tree";
import type { Context } from "./context";
import { touchesMemory } from "./effects";
import { lowerSettled, lowerValue } from "./expressions";
import { lowerStatement } from "./statements";

/** Consecutive labels, and the statements after them. */
interface Arm {
  readonly tests: Expression[];
  isDefault: boolean;
  body: readonly Statement[];
}

/** More arms would nest deeper than later stages should have to recurse. */
const MAX_NESTED_ARMS = 100;

function readArms(context: Context, cases: readonly Node[], subject: Expression): Arm[] {
  const arms: Arm[] = [];
  for (const node of cases) {
    if (node.type !== "case_statement") {
      context.collect(() => lowerStatement(context, node));
      continue;
    }
    if (arms.at(-1)?.body.length !== 0) arms.push({ tests: [], isDefault: false, body: [] });
    const arm = arms[arms.length - 1];
    const value = child(node, "value");
    if (value) arm.tests.push(binary("==", subject, lowerValue(context, value).expression));
    else arm.isDefault = true;
    const statements = node.children.filter((each) => each !== value);
    arm.body = context.collect(() => statements.forEach((each) => lowerStatement(context, each))).statements;
  }
  return arms;
}

function anyOf(tests: readonly Expression[]): Expression {
  if (tests.length <= 1) return tests[0] ?? constant(0);
  const half = tests.length >> 1;
  return binary("||", anyOf(tests.slice(0, half)), anyOf(tests.slice(half)));
}

/** A chain of branches, if no arm falls into the next or breaks from its middle. */
function asBranches(arms: readonly Arm[], end: string, span: Span): readonly Statement[] | undefined {
  const isBreak = (statement?: Statement): boolean => statement?.kind === "jump" && statement.label === end;
  if (arms.length > MAX_NESTED_ARMS || arms.slice(0, -1).some(({ body }) => body.at(-1)?.kind !== "jump")) {
    return undefined;
  }
  const closed = arms.map((arm) =>
    isBreak(arm.body.at(-1)) ? { ...arm, body: arm.body.slice(0, -1) } : arm,
  );
  if (closed.some(({ body }) => statementsIn(body).some(isBreak))) return undefined;
  return closed
    .filter((arm) => !arm.isDefault)
    .reduceRight<readonly Statement[]>(
      (otherwise, { tests, body }) => [
        { kind: "branch", condition: anyOf(tests), then: body, otherwise, span },
      ],
      closed.find((arm) => arm.isDefault)?.body ?? [],
    );
}

function asJumps(arms: readonly Arm[], end: string, span: Span): Statement[] {
  const labelOf = (position: number): string => (position < 0 ? end : `${end}.${position}`);
  const jump = (position: number): Statement => ({
    kind: "jump",
    to: "label",
    label: labelOf(position),
    span,
  });
  const label = (position: number): Statement => ({ kind: "label", name: labelOf(position), span });
  return [
    ...arms.map(({ tests }, at): Statement => ({
      kind: "branch",
      condition: anyOf(tests),
      then: [jump(at)],
      otherwise: [],
      span,
    })),
    jump(arms.findIndex((arm) => arm.isDefault)),
    ...arms.flatMap(({ body }, at) => [label(at), ...body]),
    label(-1),
  ];
}

export function lowerSwitch(context: Context, node: Node): void {
  const span = context.source.spanOf(node);
  const value = lowerSettled(context, part(node, "condition"));
  const subject = touchesMemory(value.expression) ? context.capture(value, span) : value.expression;
  const { breakLabel } = context;
  const end = (context.breakLabel = context.hiddenName("switch"));
  try {
    const arms = context.inScope(() => readArms(context, part(node, "body").children, subject));
    context.emitAll(asBranches(arms, end, span) ?? asJumps(arms, end, span));
  } finally {
    context.breakLabel = breakLabel;
  }
}
