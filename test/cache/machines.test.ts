import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { setsOf } from "../../server/src/cache/machine";
import { formatCache, machineNamed, parseCache } from "../../server/src/cache/machines";
import { detectHost } from "../../server/src/cache/machines/host";
import { InputError } from "../../server/src/runtime/errors";

describe("cache notation", () => {
  test("gives each level its shape and a latency", () => {
    expect(parseCache("L1=32K:8:64,L2=1M:16:128")).toEqual({
      name: "custom",
      levels: [
        { name: "L1", bytes: 32768, ways: 8, lineBytes: 64, latency: 4 },
        { name: "L2", bytes: 1048576, ways: 16, lineBytes: 128, latency: 14 },
      ],
      memoryLatency: 200,
    });
  });

  test("takes ways and set counts that are no power of two", () => {
    const machine = parseCache("l1=48kb:12:64, L2=1.25MiB:20:64, L3=34603008:11:64");
    expect(machine.levels.map(setsOf)).toEqual([64, 1024, 49152]);
    expect(formatCache(machine)).toBe("L1=48K:12:64,L2=1280K:20:64,L3=33M:11:64");
  });

  const levels = (count) => Array.from({ length: count }, (_, i) => `L${i + 1}=${2 ** i}K:2:64`).join();

  test("latencies rise over the most levels allowed", () => {
    const machine = parseCache(levels(8));
    const latencies = [...machine.levels.map((level) => level.latency), machine.memoryLatency];
    latencies.slice(1).forEach((latency, i) => expect(latency).toBeGreaterThan(latencies[i]));
  });

  test.each([
    ["", "SIZE:WAYS:LINE"],
    ["L1=32K:8", "SIZE:WAYS:LINE"],
    ["L1=32K:8:64,", "L2=SIZE:WAYS:LINE"],
    ["L1=32K:8:64,L1=1M:16:64", "must be L2"],
    ["L1=big:8:64", "write the size"],
    ["L1=0:8:64", "positive multiple"],
    ["L1=32K:12:64", "768 B"],
    ["L1=32K:0:64", "one way"],
    ["L1=48K:8:48", "power of two"],
    ["L1=32K:8:2048", "power of two from 4 to 1024"],
    ["L1=2G:8:64", "at most 1G"],
    [levels(9), "at most 8 levels"],
  ])("refuses %j", (text, cause) => {
    expect(() => parseCache(text)).toThrow(InputError);
    expect(() => parseCache(text)).toThrow(cause);
  });
});

describe("named machines", () => {
  test("generic", () => {
    expect(formatCache(machineNamed("generic"))).toBe("L1=32K:8:64,L2=1M:16:64,L3=32M:16:64");
  });

  test("host is what was detected, or generic", () => {
    expect(machineNamed("host")).toEqual(detectHost() ?? machineNamed("generic"));
  });

  test("an unknown name lists the known ones", () => {
    expect(() => machineNamed("vax")).toThrow('unknown machine "vax": choose from host, generic');
  });
});

describe("host detection", () => {
  const FILES = ["level", "type", "size", "ways_of_associativity", "number_of_sets", "coherency_line_size"];
  const LARGE_CORE = [
    [1, "Data", "48K", 12, 64, 64],
    [1, "Instruction", "32K", 8, 64, 64],
    [2, "Unified", "1280K", 10, 2048, 64],
    [3, "Unified", "30720K", 12, 40960, 64],
  ];
  const SMALL_CORE = [[1, "Data", "32K", 8, 64, 64], [2, "Unified", "2048K", 16, 2048, 64], LARGE_CORE[3]];

  function detect(...cpus) {
    const root = mkdtempSync(join(tmpdir(), "sysfs-"));
    onTestFinished(() => rmSync(root, { recursive: true }));
    mkdirSync(join(root, "cpufreq"));
    cpus.forEach((caches, cpu) => {
      mkdirSync(join(root, `cpu${cpu}`));
      caches.forEach((values, index) => {
        const folder = join(root, `cpu${cpu}`, "cache", `index${index}`);
        mkdirSync(folder, { recursive: true });
        values.forEach((value, i) => writeFileSync(join(folder, FILES[i]), `${value}\n`));
      });
    });
    const machine = detectHost(root);
    return machine && formatCache(machine);
  }

  test("reads the data caches of the larger core, wherever it is numbered", () => {
    const large = "L1=48K:12:64,L2=1280K:10:64,L3=30M:12:64";
    expect(detect(LARGE_CORE, SMALL_CORE)).toBe(large);
    expect(detect(...Array(10).fill(SMALL_CORE), LARGE_CORE)).toBe(large);
  });

  test.each([
    ["no cache folder", []],
    ["a lone level", [LARGE_CORE[0]]],
    ["a missing level", [LARGE_CORE[0], LARGE_CORE[3]]],
    ["a missing file", [LARGE_CORE[0], [2, "Unified", "1280K"]]],
    ["zero ways", [...LARGE_CORE.slice(0, 3), [3, "Unified", "520192K", 0, 1, 64]]],
    ["sets that do not give the size", [LARGE_CORE[0], [2, "Unified", "1024K", 8, 1024, 64]]],
  ])("does not believe %s", (_, caches) => {
    expect(detect(caches)).toBeUndefined();
  });
});
