import { type AccessBatch, FETCH, READ, WRITE } from "../../cache/accesses";

const LABELS = { [READ]: "0", [WRITE]: "1", [FETCH]: "2" } as Record<number, string>;
const TYPES = { [READ]: "r", [WRITE]: "w", [FETCH]: "i" } as Record<number, string>;

const LOW_DIGITS = 7;

/** In two small halves, as printing a double in hex is many times slower. */
function hex(value: number): string {
  const high = Math.floor(value / 16 ** LOW_DIGITS);
  const low = (value & (16 ** LOW_DIGITS - 1)).toString(16);
  return high > 0 ? high.toString(16) + low.padStart(LOW_DIGITS, "0") : low;
}

/** Dinero's `din` has no sizes, so an access that straddles lines gets a record for each of them. */
export function dinText({ addresses, bytes, kinds }: AccessBatch, length: number, lineBytes: number): string {
  let text = "";
  for (let at = 0; at < length; at++) {
    const end = addresses[at] + bytes[at];
    for (let byte = addresses[at]; byte < end; byte += lineBytes - (byte & (lineBytes - 1))) {
      text += `${LABELS[kinds[at]]} ${hex(byte)}\n`;
    }
  }
  return text;
}

export function extendedDinText({ addresses, bytes, kinds }: AccessBatch, length: number): string {
  let text = "";
  for (let at = 0; at < length; at++) text += `${TYPES[kinds[at]]} ${hex(addresses[at])} ${hex(bytes[at])}\n`;
  return text;
}
