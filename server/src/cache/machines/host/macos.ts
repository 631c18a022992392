import { type Description, fieldsOf, type System } from "./system";

const KEYS = [
  ...["brand_string", "vendor", "family", "model"].map((key) => `machdep.cpu.${key}`),
  ...["perflevel0.l1dcachesize", "perflevel0.l2cachesize", "l1dcachesize", "l2cachesize", "l3cachesize"].map(
    (key) => `hw.${key}`,
  ),
];

/** It gives sizes, but no ways, and one line size for levels that differ in it. */
export function describeMacOs(system: System): Description {
  // A key that this Mac lacks is complained of, and the others are still printed.
  const values = fieldsOf(system.run("/usr/sbin/sysctl", KEYS, "/"));
  const brand = values.get("machdep.cpu.brand_string");
  const cpu = {
    brand,
    vendor: values.get("machdep.cpu.vendor"),
    family: Number(values.get("machdep.cpu.family")),
    model: Number(values.get("machdep.cpu.model")),
  };
  // On Apple silicon, the keys without a performance level describe the small cores.
  const keys = brand?.includes("Apple")
    ? ["hw.perflevel0.l1dcachesize", "hw.perflevel0.l2cachesize"]
    : ["hw.l1dcachesize", "hw.l2cachesize", "hw.l3cachesize"];
  const sizes = keys.map((key) => Number(values.get(key)));
  return { cpu, levels: sizes.map((bytes) => (bytes > 0 ? { bytes } : undefined)) };
}
