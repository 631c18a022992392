import { constantValue } from "../../../program/arithmetic";
import type { LayoutHints } from "../syntax/annotations";
import { alignmentOf, type CType, type Layout, layoutOf, type Member, sizeOf, Unreadable } from "./types";

export interface DeclaredMember {
  /** Empty for an anonymous struct or union, and for an unnamed bit-field. */
  readonly name: string;
  readonly type: CType;
  readonly bits?: number;
  readonly hints: LayoutHints;
}

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

function bytesOf(type: CType): number {
  const bytes = type.kind === "array" && !type.length ? 0 : constantValue(sizeOf(type));
  if (bytes === undefined) throw new Unreadable("the size of a struct member is not a known constant");
  return bytes;
}

/** Places members as the System V ABI does. */
export function layOut(declared: readonly DeclaredMember[], isUnion: boolean, whole: LayoutHints): Layout {
  const members = new Map<string, Member>();
  let alignment = whole.aligned ?? 1;
  let usedBits = 0;
  for (const [position, { name, type, bits, hints }] of declared.entries()) {
    const unknown = hints.unknown ?? whole.unknown;
    if (unknown) throw new Unreadable(`the layout that \`${unknown}\` gives a struct is not known`);
    const packed = hints.packed || whole.packed;
    const natural = alignmentOf(type);
    const aligned = Math.min(Math.max(packed ? 1 : natural, hints.aligned ?? 1), whole.pack ?? Infinity);
    const width = bits ?? 8 * bytesOf(type);
    let start = isUnion ? 0 : usedBits;
    if (bits === undefined) start = roundUp(start, 8 * aligned);
    else if (bits === 0 || (!packed && !whole.pack && (start % (8 * natural)) + bits > 8 * natural)) {
      start = roundUp(start, 8 * natural);
    }
    usedBits = Math.max(usedBits, start + width);
    if (name || bits === undefined) alignment = Math.max(alignment, aligned);

    const offset = Math.floor(start / (8 * aligned)) * aligned;
    if (name) {
      // Old code declares a flexible last member with a length of 0 or 1, and runs past it.
      const isFlexible =
        position === declared.length - 1 && type.kind === "array" && width <= 8 * bytesOf(type.of);
      const reachable = isFlexible ? { ...type, length: undefined } : type;
      members.set(name, { type: reachable, offset, overlaid: isUnion || bits !== undefined });
    } else if (type.kind === "record") {
      for (const [inner, member] of layoutOf(type.record).members) {
        members.set(inner, {
          ...member,
          offset: offset + member.offset,
          overlaid: isUnion || member.overlaid,
        });
      }
    }
  }
  return { bytes: roundUp(Math.ceil(usedBits / 8), alignment), alignment, members };
}
