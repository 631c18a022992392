/** `Math.floor` of a quotient that is not negative. While all are small, V8 passes them on as integers. */
export const wholePart = (quotient: number): number =>
  quotient < 2 ** 31 ? quotient | 0 : Math.floor(quotient);

/** The number of the line that holds an address. Shifts would lose the bits above 32. */
export const lineOf = (address: number, lineBytes: number): number => Math.floor(address / lineBytes);

/** A share that is 0, and never NaN, when there is nothing to share. */
export const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);
