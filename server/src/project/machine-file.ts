import { basename, resolve } from "node:path";
import type { Node } from "jsonc-parser";
import {
  type CacheLevel,
  type Inclusion,
  LIMITS,
  type Machine,
  type Prefetcher,
  type Tlb,
} from "../cache/machine";
import { machineNamed } from "../cache/machines";
import { faultOf, formatSize, parseSize } from "../cache/machines/geometry";
import { InputError } from "../runtime/errors";
import { readText } from "../runtime/files";
import { parseJson, placeIn } from "./json-file";

const VERSION = 1;
const INCLUSIONS: readonly Inclusion[] = ["inclusive", "non-inclusive", "victim"];
const MOST_CYCLES = 100_000;
const MOST_STREAMS = 1024;
const MOST_BYTES = 2 ** 30;

class Mistake extends Error {
  constructor(
    readonly offset: number,
    message: string,
  ) {
    super(message);
  }
}

/** Blames a value, under the name that it has in its object. */
function refuse(node: Node, cause: string): never {
  const property = [node.parent, node.parent?.parent].find((each) => each?.type === "property");
  throw new Mistake(node.offset, property ? `${property.children![0].value}: ${cause}` : cause);
}

function membersOf<Needed extends string, Optional extends string>(
  node: Node,
  needed: readonly Needed[],
  optional: readonly Optional[],
): Record<Needed, Node> & Partial<Record<Optional, Node>> {
  if (node.type !== "object") refuse(node, `it must be an object with ${needed.join(", ")}`);
  const known: readonly string[] = [...needed, ...optional];
  const members = new Map<string, Node>();
  for (const [{ value: name, offset }, value] of node.children!.map((each) => each.children!)) {
    const quoted = JSON.stringify(name);
    if (!known.includes(name))
      throw new Mistake(offset, `unknown field ${quoted}: the fields are ${known.join(", ")}`);
    if (members.has(name)) throw new Mistake(offset, `${quoted} is set twice`);
    members.set(name, value);
  }
  const missing = needed.find((name) => !members.has(name));
  if (missing) refuse(node, `"${missing}" is missing`);
  return Object.fromEntries(members) as Record<Needed | Optional, Node>;
}

function itemsOf(node: Node, least: number, most: number): Node[] {
  const items = node.type === "array" ? node.children! : undefined;
  return items && items.length >= least && items.length <= most
    ? items
    : refuse(node, `it must be a list of ${least} to ${most} items`);
}

const textOf = (node: Node): string =>
  node.type === "string" && node.value !== ""
    ? node.value
    : refuse(node, "it must be a string that is not empty");

function wholeOf(node: Node, least: number, most: number): number {
  const isValid = Number.isInteger(node.value) && node.value >= least && node.value <= most;
  return isValid ? node.value : refuse(node, `it must be a whole number from ${least} to ${most}`);
}

function sizeOf(node: Node): number {
  const bytes = node.type === "string" ? parseSize(node.value) : node.value;
  return Number.isInteger(bytes) && bytes > 0
    ? bytes
    : refuse(node, 'write a size as in 32768, "32K" or "1.25M"');
}

function pageSizeOf(node: Node): number {
  const bytes = sizeOf(node);
  const isValid = Number.isInteger(Math.log2(bytes)) && bytes >= LIMITS.maxLineBytes && bytes <= MOST_BYTES;
  const range = `${formatSize(LIMITS.maxLineBytes)} to ${formatSize(MOST_BYTES)}`;
  return isValid ? bytes : refuse(node, `it must be a power of two from ${range}`);
}

function levelOf(node: Node, above: readonly CacheLevel[]): CacheLevel {
  const members = membersOf(node, ["bytes", "ways", "lineBytes", "latency"], ["name", "inclusion"]);
  const name = `L${above.length + 1}`;
  if (members.name && members.name.value !== name)
    refuse(members.name, `levels are named in order, so this one must be ${name}`);
  const geometry = {
    bytes: sizeOf(members.bytes),
    ways: wholeOf(members.ways, 1, LIMITS.lines),
    lineBytes: sizeOf(members.lineBytes),
  };
  const fault = faultOf(geometry);
  if (fault) throw new Mistake(node.offset, `${name}: ${fault}`);
  const inclusion =
    members.inclusion &&
    (INCLUSIONS.find((each) => each === members.inclusion?.value) ??
      refuse(members.inclusion, `it must be one of ${INCLUSIONS.join(", ")}`));
  if (inclusion === "victim" && above.length === 0)
    refuse(members.inclusion!, "L1 has no level above it to take victims from");
  const latency = wholeOf(members.latency, (above.at(-1)?.latency ?? 0) + 1, MOST_CYCLES);
  return { name, ...geometry, latency, inclusion };
}

function tlbOf(node: Node, above: readonly Tlb[]): Tlb {
  const members = membersOf(node, ["name", "entries", "ways", "missCycles"], []);
  const name = textOf(members.name);
  if (!/^[A-Za-z][\w -]*$/.test(name)) refuse(members.name, "use letters and digits, as in DTLB");
  if (above.some((tlb) => tlb.name === name)) refuse(members.name, `two TLBs are named ${name}`);
  const entries = wholeOf(members.entries, 1, LIMITS.tlbEntries);
  const ways = wholeOf(members.ways, 1, Math.min(entries, LIMITS.tlbWays));
  if (entries % ways !== 0) refuse(members.ways, `it must divide the ${entries} entries`);
  return { name, entries, ways, missCycles: wholeOf(members.missCycles, 0, MOST_CYCLES) };
}

function prefetcherOf(node: Node): Prefetcher {
  const members = membersOf(node, ["streams", "largestStrideBytes"], ["boundaryBytes"]);
  return {
    streams: wholeOf(members.streams, 0, MOST_STREAMS),
    largestStrideBytes: sizeOf(members.largestStrideBytes),
    boundaryBytes: members.boundaryBytes && pageSizeOf(members.boundaryBytes),
  };
}

const inOrder = <T>(nodes: readonly Node[], read: (node: Node, above: readonly T[]) => T): T[] =>
  nodes.reduce<T[]>((above, node) => [...above, read(node, above)], []);

function machineIn(tree: Node, path: string): Machine {
  // A later version may have other fields, so this is the mistake to name.
  const [, version] = tree.children?.find((each) => each.children?.[0]?.value === "version")?.children ?? [];
  if (version && version.value !== VERSION) refuse(version, `only version ${VERSION} can be read`);
  const members = membersOf(
    tree,
    ["version", "levels", "memoryLatency"],
    ["$schema", "name", "description", "pageBytes", "tlbs", "prefetcher", "unconfirmed"],
  );
  const levels = inOrder(itemsOf(members.levels, 1, LIMITS.levels), levelOf);
  const tlbs = members.tlbs && inOrder(itemsOf(members.tlbs, 0, LIMITS.tlbs), tlbOf);
  if (tlbs?.length && !members.pageBytes) refuse(members.tlbs!, 'they need "pageBytes" beside them');
  return {
    name: members.name ? textOf(members.name) : basename(path).replace(/(\.machine)?\.json$/i, ""),
    description: members.description && textOf(members.description),
    levels,
    memoryLatency: wholeOf(members.memoryLatency, levels[levels.length - 1].latency + 1, MOST_CYCLES),
    pageBytes: members.pageBytes && pageSizeOf(members.pageBytes),
    tlbs,
    prefetcher: members.prefetcher && prefetcherOf(members.prefetcher),
    unconfirmed: members.unconfirmed && itemsOf(members.unconfirmed, 0, 100).map(textOf),
  };
}

export function parseMachineFile(path: string, text: string): Machine {
  try {
    const tree = parseJson(text, (offset, message) => {
      throw new Mistake(offset, message);
    });
    if (!tree) throw new Mistake(0, "the file is empty");
    return machineIn(tree, path);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    throw new InputError(`${placeIn(path, text, error.offset)}: ${error.message}`);
  }
}

/** The inverse of `parseMachineFile`. */
export function formatMachineFile(machine: Machine): string {
  const levels = machine.levels.map((level) => {
    const size = formatSize(level.bytes);
    return { ...level, bytes: /\d$/.test(size) ? level.bytes : size };
  });
  return `${JSON.stringify({ version: VERSION, ...machine, levels }, undefined, 2)}\n`;
}

/** `host`, a preset, or a machine file, whose path starts at `folder` if it is relative. */
export function machineFrom(name: string, folder = "."): Machine {
  if (!/\.json$|[/\\]/i.test(name)) return machineNamed(name);
  const path = folder === "." ? name : resolve(folder, name.replace("${workspaceFolder}", "."));
  return parseMachineFile(path, readText(path));
}
