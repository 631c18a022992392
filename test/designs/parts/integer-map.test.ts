import { expect, it } from "vitest";
import { IntegerMap } from "../../../server/src/designs/parts/integer-map";
import { range } from "../support";

it("keeps every key as it grows, also those that differ only above bit 32", () => {
  const keys = [...range(500), ...range(500, 2 ** 32, 2 ** 32)];
  const table = new IntegerMap();
  keys.forEach((key, value) => table.add(key, value));
  expect(keys.map((key) => table.values[table.find(key)])).toEqual(range(1000));
  expect([table.find(500), table.replacements]).toEqual([-1, 0]);
});

it("displaces a key when it is bounded", () => {
  const table = new IntegerMap(3);
  for (const key of [1, 2, 4, 2]) table.add(key, key);
  expect([[1, 2, 4].map((key) => table.find(key)), table.replacements]).toEqual([[-1, 2, 1], 1]);
});

it.each([0, 3, 4])("reads the latest value, and 0 for an absent key, with %i entries", (entries) => {
  const table = new IntegerMap(entries);
  table.set(1, 7);
  table.set(1, -8);
  expect([1, 2, 13].map((key) => table.get(key))).toEqual([-8, 0, 0]);
});
