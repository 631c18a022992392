import { expect, it } from "vitest";
import { HistoryTable } from "../../../server/src/designs/parts/history-table";
import { range } from "../support";

it("keeps every key as it grows, also those that differ only above bit 32", () => {
  const keys = [...range(500), ...range(500, 2 ** 32, 2 ** 32)];
  const table = new HistoryTable();
  keys.forEach((key, value) => table.add(key, value));
  expect(keys.map((key) => table.values[table.find(key)])).toEqual(range(1000));
  expect([table.find(500), table.replacements]).toEqual([-1, 0]);
});

it("displaces a key when it is bounded", () => {
  const table = new HistoryTable(3);
  for (const key of [1, 2, 4, 2]) table.add(key, key);
  expect([[1, 2, 4].map((key) => table.find(key)), table.replacements]).toEqual([[-1, 2, 1], 1]);
});
