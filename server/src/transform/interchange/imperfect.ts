import type { Loop, Statement } from "../../program/program";
import { childrenOf } from "../../program/walk";
import { Region } from "../dependence/region";
import { loopsIn } from "../dependence/syntax";
import { copiesOf } from "../distribute/pieces";
import type { Subject, Verdict } from "../transform";
import { chainFrom } from "./band";
import { isWritten } from "./controls";
import { promisingOrders } from "./orders";
import { type Site, type Wish, considerSplit } from "./split";

const DEEPEST_SPLIT = 3;

function sitesIn(statements: readonly Statement[], enclosing: readonly Loop[] = []): Site[] {
  return statements.flatMap((statement) => {
    if (statement.kind !== "loop") return sitesIn(childrenOf(statement), enclosing);
    const loops = chainFrom(statement);
    const { body } = loops[loops.length - 1];
    const deeper = sitesIn(statement.body, [...enclosing, statement]);
    const isSite = loops.length <= DEEPEST_SPLIT && loops.every(isWritten) && body.length > 1;
    return isSite ? [{ loops, body, enclosing }, ...deeper] : deeper;
  });
}

/** Gives inner loops their own copies of the loops round them, so that they can be reordered. */
export function considerImperfect(subject: Subject): Verdict[] {
  return sitesIn([subject.nest]).flatMap((site) => {
    const wishes = site.body.flatMap((statement) => {
      const inner = statement.kind === "loop" ? chainFrom(statement) : [];
      const isInnermost = inner.length > 0 && loopsIn([statement]).length === inner.length;
      return isInnermost && inner.every(isWritten) ? wishOf(subject, site, statement, inner) : [];
    });
    return considerSplit(subject, site, wishes, "interchange");
  });
}

/** Parts the statements of a perfect nest that want another order from those that do not. */
export function considerMixed(subject: Subject): Verdict[] {
  return sitesIn([subject.nest]).flatMap((site) => {
    const { loops, body } = site;
    if (loops.length < 2 || loopsIn(body).length > 0) return [];
    const wishes = body.flatMap((statement) => wishOf(subject, site, statement, []));
    const objects = (statement: Statement): boolean => {
      const copies = copiesOf(loops, [statement]);
      const region = new Region(subject.program, subject.routine, [copies[0]]);
      return promisingOrders(region, copies.toReversed()).length > 0;
    };
    const others = body.filter((statement) => !wishes.some(({ span }) => span === statement.span));
    return wishes.length > 0 && others.some(objects)
      ? considerSplit(subject, site, wishes, "distribute")
      : [];
  });
}

function wishOf({ program, routine }: Subject, site: Site, statement: Statement, inner: Loop[]): Wish[] {
  const band = [...copiesOf(site.loops, [statement]), ...inner];
  const [order] = promisingOrders(new Region(program, routine, [band[0]]), band);
  // Any other loop can be made innermost with a smaller split, or none.
  return order?.at(-1) === band[0] ? [{ span: statement.span, band, order }] : [];
}
