import { dependsOn } from "../../bind/formula";
import type { Program } from "../../program/program";
import { count } from "../../runtime/numbers";
import { lineOf } from "../../transform/dependence/legality";
import type { Measurements, Subject } from "../design";
import type { Relocation } from "./compiler";
import { bufferBytesOf, type Settings } from "./settings";

/** Of each kind: relocated loops, repeated gathers and refusals. */
const MOST_NOTES = 6;
const MOST_NAMES = 4;

function listOf(texts: readonly string[]): string {
  const names = [...new Set(texts)].map((text) => `\`${text}\``);
  const more = names.length - MOST_NAMES;
  return names.slice(0, MOST_NAMES).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function shortened(notes: readonly string[], kind: string): string[] {
  const distinct = [...new Set(notes)];
  const more = distinct.length - MOST_NOTES;
  return more > 0 ? [...distinct.slice(0, MOST_NOTES), `Further ${kind}, not listed: ${more}.`] : distinct;
}

function gathered({ program, plan }: Subject, { source, streams, outer, trips }: Relocation): string[] {
  if (streams.length === 0) return [];
  const sites = streams.flatMap(({ reads }) => reads.map(({ access }) => plan.sites[access.site]));
  const when = outer
    ? `one iteration of the loop on line ${lineOf(program, sites[0].loops[outer.depth].source.span)} ahead`
    : `in strips of up to ${count(trips)} iterations`;
  const names = listOf(sites.map(({ node }) => node.reference.text));
  const runs =
    streams.length < sites.length
      ? `, as ${streams.length} shared ${streams.length > 1 ? "runs" : "run"}`
      : "";
  return [`Line ${lineOf(program, source.span)}: the unit gathers ${names}${runs}, ${when}.`];
}

/** Where a copy made once would be read again, so that one made in software might pay. */
function repeated({ program, plan }: Subject, { inner, streams }: Relocation): string[] {
  return streams.flatMap(({ reads: [{ access }] }) => {
    const { loops, node } = plan.sites[access.site];
    const loop = loops.slice(0, inner.depth).findLast(({ depth }) => !dependsOn(access.address, depth));
    if (!loop) return [];
    const line = lineOf(program, loop.source.span);
    return `\`${node.reference.text}\` is gathered anew in each iteration of the loop on line ${line}, which does not move it.`;
  });
}

function refused(program: Program, { source, refusals }: Relocation): string[] {
  return [...new Set(refusals.map(({ reason }) => reason))].map((reason) => {
    const texts = refusals.filter((each) => each.reason === reason).map(({ reference }) => reference.text);
    return `Line ${lineOf(program, source.span)}: not relocated, because ${reason}: ${listOf(texts)}.`;
  });
}

export function compilerNotes(subject: Subject, relocations: readonly Relocation[]): string[] {
  const assumed = new Set(relocations.flatMap((each) => each.assumed));
  return [
    ...shortened(
      relocations.flatMap((each) => gathered(subject, each)),
      "relocated loops",
    ),
    ...shortened(
      relocations.flatMap((each) => repeated(subject, each)),
      "repeated gathers",
    ),
    ...shortened(
      relocations.flatMap((each) => refused(subject.program, each)),
      "refusals",
    ),
    ...(assumed.size > 0 ? [`It is assumed that ${[...assumed].join(", and that ")}.`] : []),
  ];
}

export function outcomeNotes({ counters }: Measurements, settings: Settings): string[] {
  if (counters.precollects === 0) return ["No read is relocated, so this is the plain cache."];
  const notes = [
    `Beside ${count(counters.readMisses)} read misses, the unit asks memory for ${count(counters.elementRequests)} single elements.`,
  ];
  if (counters.bufferReadMisses > 0) {
    notes.push(
      `Other data pushes buffers out of the cache, which causes ${count(counters.bufferReadMisses)} of the misses.`,
    );
  }
  if (bufferBytesOf(settings) > settings.bufferBytes) {
    notes.push(`A buffer is one line of ${settings.L1.lineBytes} B.`);
  }
  return [
    ...notes,
    "Cycles are an estimate. No processor has `precollect`: a gather in software takes the misses itself, and pays only if the copy is read again.",
  ];
}
