import { describe, expect, test } from "vitest";
import { formatCache } from "../../server/src/cache/machines";
import { detectHost } from "../../server/src/cache/machines/host";

const GENERIC = "L1=32K:8:64,L2=1M:16:64,L3=32M:16:64";
const FALLBACK = ["host: generic as a fallback", GENERIC];

function detect(platform, { files = {}, env = {}, output = "" } = {}) {
  const calls = [];
  const list = (folder) => [
    ...new Set(
      Object.keys(files).flatMap((path) =>
        path.startsWith(`${folder}/`) ? path.slice(folder.length + 1).split("/", 1) : [],
      ),
    ),
  ];
  const run = (program, _, folder) => (calls.push([program, folder]), output);
  const machine = detectHost({ platform, env, list, read: (path) => files[path] ?? "", run });
  return { machine, calls, shown: [machine.name, formatCache(machine)] };
}

describe("Linux", () => {
  const FILES = ["level", "type", "size", "ways_of_associativity", "number_of_sets", "coherency_line_size"];
  const LARGE_CORE = [
    [1, "Data", "48K", 12, 64, 64],
    [1, "Instruction", "32K", 8, 64, 64],
    [2, "Unified", "1280K", 10, 2048, 64],
    [3, "Unified", "30720K", 12, 40960, 64],
  ];
  const SMALL_CORE = [[1, "Data", "32K", 8, 64, 64], [2, "Unified", "2048K", 16, 2048, 64], LARGE_CORE[3]];
  const x86 = (vendor, family, model) =>
    `processor\t: 0\nvendor_id\t: ${vendor}\ncpu family\t: ${family}\nmodel\t\t: ${model}\nmodel name\t: Some CPU\n`;
  const UNKNOWN = x86("GenuineIntel", 6, 1);

  function linux(cpuinfo, cpus = [], more = {}) {
    const files = { "/proc/cpuinfo": cpuinfo, "/sys/devices/system/cpu/cpufreq/boost": "1", ...more };
    cpus.forEach((caches, cpu) =>
      caches.forEach((values, index) =>
        values.forEach(
          (value, at) =>
            (files[`/sys/devices/system/cpu/cpu${cpu}/cache/index${index}/${FILES[at]}`] = `${value}\n`),
        ),
      ),
    );
    return detect("linux", { files });
  }

  test.each([
    ["GenuineIntel", 6, 94, "skylake"],
    ["GenuineIntel", 6, 85, "skylake-sp"],
    ["GenuineIntel", 6, 143, "sapphire-rapids"],
    ["AuthenticAMD", 23, 113, "zen2"],
    ["AuthenticAMD", 25, 33, "zen3"],
    ["AuthenticAMD", 25, 97, "zen4"],
    ["AuthenticAMD", 26, 68, "zen5"],
  ])("matches %s family %i model %i to %s, and runs nothing", (vendor, family, model, preset) => {
    expect(linux(x86(vendor, family, model))).toMatchObject({
      machine: { name: `host: ${preset}` },
      calls: [],
    });
  });

  test("corrects a preset's sizes, but not the ways of a level that has the right size", () => {
    const guest = [
      LARGE_CORE[0],
      [2, "Unified", "1024K", 8, 2048, 64],
      [3, "Unified", "98304K", 16, 98304, 64],
    ];
    const { shown, machine } = linux(x86("AuthenticAMD", 26, 68), [guest]);
    expect(shown).toEqual(["host: zen5 with detected L3", "L1=48K:12:64,L2=1M:16:64,L3=96M:16:64"]);
    expect(machine.levels[2]).toMatchObject({ inclusion: "victim", latency: 46 });
  });

  test("takes the size of a page from an Arm kernel", () => {
    const cpuinfo = "processor\t: 0\nCPU implementer\t: 0x41\nCPU architecture: 8\nCPU part\t: 0xd40\n";
    const smaps =
      "00400000-00410000 r--p 00000000 103:02 17 /usr/bin/node\nSize:    64 kB\nKernelPageSize:       64 kB\n";
    expect(linux(cpuinfo, [], { "/proc/self/smaps": smaps }).machine).toMatchObject({
      name: "host: graviton3",
      pageBytes: 65536,
    });
  });

  test("reads the data caches of the larger core, wherever it is numbered", () => {
    const large = ["host: detected L1, L2, L3", "L1=48K:12:64,L2=1280K:10:64,L3=30M:12:64"];
    expect(linux(UNKNOWN, [LARGE_CORE, SMALL_CORE]).shown).toEqual(large);
    expect(linux(UNKNOWN, [...Array(10).fill(SMALL_CORE), LARGE_CORE]).shown).toEqual(large);
  });

  test.each([
    ["no cache folder", []],
    ["a lone level", [LARGE_CORE[0]]],
    ["a missing level", [LARGE_CORE[0], LARGE_CORE[3]]],
    ["a missing file", [LARGE_CORE[0], [2, "Unified", "1280K"]]],
    ["zero ways", [...LARGE_CORE.slice(0, 3), [3, "Unified", "520192K", 0, 1, 64]]],
    ["sets that do not give the size", [LARGE_CORE[0], [2, "Unified", "1024K", 8, 1024, 64]]],
  ])("does not believe %s", (_, caches) => {
    expect(linux(UNKNOWN, [caches]).shown).toEqual(FALLBACK);
  });
});

describe("macOS", () => {
  const apple = (chip, l2) =>
    `machdep.cpu.brand_string: Apple ${chip}\nhw.perflevel0.l1dcachesize: 131072\nhw.perflevel0.l2cachesize: ${l2}\nhw.l1dcachesize: 65536\nhw.l2cachesize: 4194304\n`;
  const INTEL = `machdep.cpu.brand_string: Intel(R) Core(TM) i7-9750H CPU @ 2.60GHz
machdep.cpu.vendor: GenuineIntel\nmachdep.cpu.family: 6\nmachdep.cpu.model: 158
hw.l1dcachesize: 32768\nhw.l2cachesize: 262144\nhw.l3cachesize: 12582912\n`;

  test.each([
    [apple("M1 Pro", 12582912), "host: apple-m1", "L1=128K:8:64,L2=12M:12:128,L3=8M:16:128"],
    [
      "machdep.cpu.brand_string: Apple M1\nhw.l1dcachesize: 65536\n",
      "host: apple-m1",
      "L1=128K:8:64,L2=12M:12:128,L3=8M:16:128",
    ],
    [apple("M3 Max", 33554432), "host: detected L1, L2", "L1=128K:8:64,L2=32M:16:128,L3=8M:16:128"],
    [INTEL, "host: skylake with detected L3", "L1=32K:8:64,L2=256K:4:64,L3=12M:16:64"],
    ["", ...FALLBACK],
  ])("reads sysctl, case %#", (output, ...shown) => {
    expect(detect("darwin", { output })).toMatchObject({ shown, calls: [["/usr/sbin/sysctl", "/"]] });
  });
});

describe("Windows", () => {
  const TIGER_LAKE = "Intel64 Family 6 Model 140 Stepping 1, GenuineIntel";
  const windows = (PROCESSOR_IDENTIFIER, output, SystemRoot = "C:\\Windows") =>
    detect("win32", { env: { PROCESSOR_IDENTIFIER, SystemRoot }, output });

  test("runs nothing for a CPU that has a preset", () => {
    expect(windows("AMD64 Family 25 Model 97 Stepping 2, AuthenticAMD", "")).toMatchObject({
      machine: { name: "host: zen4" },
      calls: [],
    });
  });

  test("shares WMI's totals among the cores", () => {
    const folder = "C:\\Windows\\System32\\WindowsPowerShell\\v1.0";
    expect(
      windows(
        TIGER_LAKE,
        "cores 4\r\ncache 3 192 9\r\ncache 3 128 7\r\ncache 4 5120 14\r\ncache 5 12288 7\r\n",
      ),
    ).toMatchObject({
      shown: ["host: detected L2, L3", "L1=32K:8:64,L2=1280K:16:64,L3=12M:8:64"],
      calls: [[`${folder}\\powershell.exe`, folder]],
    });
  });

  test.each([
    ["no caches", "cores 2\r\n"],
    ["empty caches", "cores 2\r\ncache 4 0 2\r\ncache 5 0 2\r\n"],
    ["two kinds of core", "cores 14\r\ncache 4 12288 8\r\ncache 4 4096 8\r\n"],
    ["an L2 smaller than L1", "cores 8\r\ncache 4 128 7\r\n"],
  ])("does not believe %s", (_, output) => {
    expect(windows(TIGER_LAKE, output).shown).toEqual(FALLBACK);
  });

  test("runs nothing by a relative path", () => {
    expect(windows(TIGER_LAKE, "", "Windows")).toMatchObject({ shown: FALLBACK, calls: [] });
  });
});

test("another system gets the fallback", () => {
  expect(detect("freebsd").shown).toEqual(FALLBACK);
});
