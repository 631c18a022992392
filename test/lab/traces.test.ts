import { describe, expect, test } from "vitest";
import { FETCH, READ, WRITE } from "../../server/src/cache/accesses";
import { readTrace } from "../../server/src/trace/files/read";
import { randomFrom } from "../support/random.mjs";
import { listOf } from "./support";

async function* chunksOf(text, length) {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += length) yield bytes.subarray(at, at + length);
}

const read = async (text, length = 2 ** 16, onRemark?) =>
  (await listOf(readTrace(chunksOf(text, length), "t", onRemark))).map((access) => access.slice(0, 4));

describe.each([1, 7, 2 ** 16])("in chunks of %i bytes", (length) => {
  test("din has words of 4 bytes, and the last fetch is the site", async () => {
    const remarks = [];
    const text =
      "\ufeff0 1003\r\n\n# note\n2 40\n1\t0x7FFC00000010 a comment\n4 0\n2 44\n3 8\n2 40\n0 ffffffff81000000";
    expect(await read(text, length, (remark) => remarks.push(remark))).toEqual([
      [0x1000, 4, READ, 0],
      [0x40, 4, FETCH, 0],
      [0x7ffc00000010, 4, WRITE, 0],
      [0x44, 4, FETCH, 0],
      [8, 4, READ, 1],
      [0x40, 4, FETCH, 0],
      [0xfffff81000000, 4, READ, 0],
    ]);
    expect(remarks).toEqual(["Orders to copy back or invalidate are passed over: 1."]);
  });

  test("extended din has its size in hex", async () => {
    expect(await read("r 1003 10\nw 0x20 0x8 rest\n", length)).toEqual([
      [0x1003, 16, READ, 0],
      [0x20, 8, WRITE, 0],
    ]);
  });

  test("Lackey has its size in decimal, and a modification is a load and a store", async () => {
    expect(
      await read("==12== Lackey\nSB 0400\nI  0400,3\n M 1ffefff8,16\n S 10,1\n==12== \n", length),
    ).toEqual([
      [0x400, 3, FETCH, 0],
      [0x1ffefff8, 16, READ, 0],
      [0x1ffefff8, 16, WRITE, 0],
      [0x10, 1, WRITE, 0],
    ]);
  });
});

test("a chunk may hold more accesses than a batch", async () => {
  expect(await read(" M 8,8\n".repeat(20_001), 2 ** 20)).toHaveLength(40_002);
});

test.each([
  ["0 10\n0 1g\n", 'bad line 2, "0 1g": a line of a din trace'],
  ["0 10\n\n7 10", "bad line 3"],
  ["0\n", "bad line 1"],
  ["0 10000000000000000\n", "bad line 1"],
  ["0 10\n L 10,8\n", "bad line 2"],
  [" L 10,8\n L 10\n", "a line of a Lackey trace"],
  [" L 10,8 x\n", "bad line 1"],
  [" L 10,0\n", "1 to 4096 bytes"],
  ["r 10 1001\n", "1 to 4096 bytes"],
  ["hello\n", "neither a din nor a Lackey trace"],
  ["==1== Lackey\n==1== done\n", "--trace-mem=yes"],
])("%j is refused", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test("a file without line ends is refused before it fills the memory", async () => {
  await expect(read(`0 10\n${"x".repeat(2 ** 21)}`)).rejects.toThrow(/bad line 2.*that long/);
});

test("damaged traces are read or refused, and never give an impossible access", async () => {
  for (let seed = 0; seed < 300; seed++) {
    const random = randomFrom(seed);
    const text = [...random.pick(["0 10\n1 ff0\n", " L 10,8\n M 20,4\n", "r 10 8\nw 0x20 4\n"])];
    text.splice(random.between(0, text.length), random.between(0, 2), random.pick([..." ,x0f-\n\r\0é"]));
    const accesses = await read(text.join(""), 3).catch((error) => {
      expect(error.message).toMatch(/^t: bad line \d+/);
      return [];
    });
    expect(
      accesses.filter(([address, bytes]) => !(Number.isSafeInteger(address) && address >= 0 && bytes > 0)),
    ).toEqual([]);
  }
});
