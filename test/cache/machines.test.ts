import { describe, expect, test } from "vitest";
import { setsOf } from "../../server/src/cache/machine";
import { formatCache, MACHINE_PRESETS, machineNamed, parseCache } from "../../server/src/cache/machines";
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

  test.each([
    ["skylake-sp", 49_152],
    ["alder-lake", 40_960],
    ["Sapphire-Rapids", 90_112],
  ])("the L3 of %s has the sets that CPUID gives", (name, sets) => {
    expect(setsOf(machineNamed(name).levels[2])).toBe(sets);
  });

  test.each(MACHINE_PRESETS)("$name marks only values that it has as unconfirmed", (preset) => {
    const parts = Object.fromEntries([...preset.levels, ...preset.tlbs].map((part) => [part.name, part]));
    for (const path of preset.unconfirmed) expect({ ...preset, ...parts }).toHaveProperty(path);
  });

  test("custom caches have no TLB, prefetcher or inclusion", () => {
    expect(JSON.stringify(parseCache("L1=32K:8:64,L2=1M:16:64"))).not.toMatch(/tlb|prefetch|inclusi/i);
  });

  test("host is what was detected", () => {
    expect(machineNamed("host")).toEqual(detectHost());
  });

  test("an unknown name lists the known ones", () => {
    expect(() => machineNamed("vax")).toThrow('unknown machine "vax": choose from host, generic');
  });
});
