import type { Jump, Statement } from "../../../program/program";
import type { Span } from "../../../program/span";

/** A construct around the statement at hand. */
export interface Frame {
  readonly name?: string;
  readonly isLoop: boolean;
  /** Labels from which nothing more runs in this iteration. */
  readonly continuesAt: readonly (string | undefined)[];
  /** The label just after the construct. */
  readonly leavesAt: string;
}

/** Turns jumps into `break` and `continue` where it can, and keeps only the labels that the others name. */
export class Jumps {
  readonly frames: Frame[] = [];
  private readonly named = new Set<string>();
  private readonly labelled = new Set<Statement[]>();

  label(name: string, span: Span, out: Statement[]): void {
    out.push({ kind: "label", name, span });
    this.labelled.add(out);
  }

  to(label: string, span: Span): Jump {
    const loops = this.frames.filter(({ isLoop }) => isLoop).reverse();
    for (const [depth, { continuesAt, leavesAt }] of loops.entries()) {
      if (continuesAt.includes(label)) return { kind: "jump", to: "continue", depth, span };
      if (leavesAt === label) return { kind: "jump", to: "break", depth, span };
    }
    this.named.add(label);
    return { kind: "jump", to: "label", label, span };
  }

  /** `EXIT` or `CYCLE`, or nothing if there is no such construct. */
  leave(to: "break" | "continue", name: string, span: Span): Jump | undefined {
    const at = this.frames.findLastIndex((frame) => (name ? frame.name === name : frame.isLoop));
    if (at < 0) return undefined;
    if (!this.frames[at].isLoop) return this.to(this.frames[at].leavesAt, span);
    return { kind: "jump", to, depth: this.frames.slice(at + 1).filter(({ isLoop }) => isLoop).length, span };
  }

  dropUnusedLabels(): void {
    for (const body of this.labelled) {
      let kept = 0;
      for (const statement of body) {
        if (
          statement.kind !== "label" ||
          this.named.has(statement.name) ||
          statement.name.startsWith("entry ")
        )
          body[kept++] = statement;
      }
      body.length = kept;
    }
  }
}
