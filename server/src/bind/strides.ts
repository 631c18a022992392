import { reachInBand } from "./bands";
import { type Product, sumOf, unknownsIn } from "./symbolic";
import { EXTENT, factorsOf, isPowerOfTwo, moves, namesBehind, namesIn, reach, type Use } from "./uses";

/** The unknowns that scale an index, those that should be smaller first. */
export function stridesOf({ access }: Use): string[] {
  const depthOf = ({ atoms }: Product): number =>
    Math.max(...atoms.map((a) => (a.kind === "index" ? a.depth : 0)));
  const scaling = access.offset.products
    .filter((product) => moves(product) || product.atoms.some((a) => a.kind === "unknown" && a.pitch))
    .sort((a, b) => a.atoms.length - b.atoms.length || a.factor - b.factor || depthOf(b) - depthOf(a))
    .flatMap(factorsOf);
  const isPitch = new Set(unknownsIn(access.offset).flatMap(({ pitch, name }) => (pitch ? [name] : [])));
  const declared = access.subscripts.flatMap(({ stride }) => namesIn(stride));
  return [...new Set([...declared, ...scaling.filter((name) => !isPitch.has(name)), ...scaling])];
}

/** Makes each stride just clear what the smaller strides of its accesses walk. */
export function chooseStrides(
  uses: readonly Use[],
  strides: ReadonlySet<string>,
  halfWidths: ReadonlySet<string>,
  sizes: Map<string, number>,
): void {
  const isInBand = ({ access: { subscripts }, loops }: Use): boolean =>
    subscripts.length > 1 &&
    [...namesBehind(subscripts[0].position, loops)].some((name) => halfWidths.has(name));
  const ofBands = new Set(halfWidths.size > 0 ? uses.filter(isInBand).flatMap(stridesOf) : []);
  for (const use of [...uses, ...uses]) {
    const { offset, reference, subscripts } = use.access;
    const order = stridesOf(use).filter((name) => strides.has(name));
    order.forEach((name, at) => {
      const larger = order.slice(at);
      const inner = offset.products.filter((p) => moves(p) && !factorsOf(p).some((n) => larger.includes(n)));
      const [low, high] = (ofBands.has(name) ? reachInBand : reach)(sumOf(0, inner), use, sizes);
      const scaled = offset.products.filter((product) => factorsOf(product).includes(name));
      const unit = scaled.reduce((least, product) => {
        const others = factorsOf(product).filter((each) => !larger.includes(each));
        return Math.min(
          least,
          others.reduce((all, each) => all * (sizes.get(each) ?? 1), Math.abs(product.factor)),
        );
      }, Infinity);
      const isLeading = subscripts.slice(1).some(({ stride }) => namesIn(stride).includes(name));
      const walked = high - low;
      const least = Math.ceil((walked + reference.type.bytes) / unit);
      const isIncrement = /^inc/i.test(name) || !Number.isFinite(least);
      const rounded = least > 100 ? Math.ceil(least / 10) * 10 : least;
      const value =
        isLeading && inner.length === 0 && !ofBands.has(name)
          ? EXTENT
          : rounded + Number(high > low && isPowerOfTwo(rounded));
      sizes.set(name, Math.max(sizes.get(name) ?? 1, isIncrement ? 1 : value));
    });
  }
}
