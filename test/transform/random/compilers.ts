// Runs many whole programs from one compilation, as starting the compiler costs more than a program does.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { TAG } from "./c";

const RUN_LIMIT_MS = 60_000;
const MARK = "next program";

const C = {
  command: ["gcc", "-fsanitize=address,undefined", "-fno-sanitize-recover", "-pedantic-errors"],
  asRoutine(text, tag) {
    const macros = [...text.matchAll(/^\s*#\s*define\s+(\w+)/gm)].map(([, name]) => `#undef ${name}\n`);
    return `${text.replace("int main(", `int main_${tag}(`)}\n${macros.join("")}`;
  },
  driver: (tags) => `#include <stdio.h>
#include <stdlib.h>
static unsigned long long hash, state;
double noise(void) { state = state * 6364136223846793005u + 1; return (state >> 11) * 0x1p-53; }
void mix(double x) { union { double x; unsigned long long bits; } u = {x}; hash = (hash ^ hash >> 29 ^ u.bits) * 1099511628211u; }
void dump(const void *data, int count) { for (int at = 0; at < count; at++) mix(((const char *)data)[at]); }
void show(void) { printf("%llx\\n", hash); }
int ${tags.map((tag) => `main_${tag}(void)`)};
static int (*programs[])(void) = {${tags.map((tag) => `main_${tag}`)}};
int main(int count, char **arguments) {
  for (int at = atoi(arguments[1]); at < ${tags.length}; at++) {
    hash = state = 1;
    puts("${MARK}");
    fflush(stdout);
    programs[at]();
  }
}
`,
  driverFile: "driver.c",
};

const FORTRAN = {
  // Undefined values show as changes, where the stack might have hidden them.
  command: [
    "gfortran",
    "-fcheck=bounds,do,mem,pointer",
    "-finit-real=nan",
    "-finit-integer=-99999",
    "-fwrapv",
    "-std=legacy",
  ],
  // The padding keeps sequence numbers beyond column 72.
  asRoutine: (text) => text.replace(/^( *(?:end )?)program(.*?)( {3}(?= *SEQ)|\r?$)/gim, "$1subroutine$2"),
  driver: (tags) => `real(8) function noise()
  integer(8) hash, state
  common /harness/ hash, state
  state = state * 6364136223846793005_8 + 1
  noise = ishft(state, -11) * 2d0**(-53)
end
subroutine mix(x)
  real(8) x
  integer(8) hash, state
  common /harness/ hash, state
  hash = ieor(ieor(hash, ishft(hash, -29)), transfer(x, hash)) * 1099511628211_8
end
subroutine dump(values, n)
  integer values(n)
  do i = 1, n
    call mix(dble(values(i)))
  end do
end
subroutine show
  integer(8) hash, state
  common /harness/ hash, state
  print '(z16)', hash
end
character(9) argument
integer(8) hash, state
common /harness/ hash, state
call get_command_argument(1, argument)
read (argument, *) k
do i = k, ${tags.length - 1}
  hash = 1
  state = 1
  print '(a)', '${MARK}'
  flush (6)
${tags.map((tag, at) => `  if (i == ${at}) call main_${tag}`).join("\n")}
end do
end
`,
  driverFile: "driver.f90",
};

/** A program that fails costs only itself: the run starts again after it. */
function runAll(folder, count) {
  const outcomes = [];
  while (outcomes.length < count) {
    const { status, stdout, stderr, error } = spawnSync(join(folder, "programs"), [String(outcomes.length)], {
      encoding: "utf8",
      timeout: RUN_LIMIT_MS,
      maxBuffer: 2 ** 28,
      env: { ...process.env, ASAN_OPTIONS: "detect_leaks=0" },
    });
    const outputs = stdout.split(`${MARK}\n`).slice(1);
    if (outputs.length === 0) throw new Error(`the programs did not start: ${error ?? stderr}`);
    outcomes.push(...outputs.map((output) => ({ output })));
    if (status !== 0) outcomes[outcomes.length - 1] = { fault: `fails when run: ${error ?? stderr}` };
  }
  return outcomes;
}

function outcomesIn(folder, suffix, texts) {
  const { command, asRoutine, driver, driverFile } = suffix === "c" ? C : FORTRAN;
  const tags = texts.map((_, at) => `q${at.toString(36).padStart(TAG.length - 1, "0")}`);
  const routines = texts.map((text, at) =>
    asRoutine(text.replace(new RegExp(TAG, "gi"), tags[at]), tags[at]),
  );
  writeFileSync(join(folder, `programs.${suffix}`), routines.join(""));
  writeFileSync(join(folder, driverFile), driver(tags));
  const flags = [...command.slice(1), "-O0", "-pipe", `programs.${suffix}`, driverFile, "-o", "programs"];
  const { status, stderr, error } = spawnSync(command[0], flags, {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error) throw error;
  if (status === 0) return runAll(folder, texts.length);
  if (texts.length === 1) return [{ fault: `does not compile: ${stderr}` }];
  const half = texts.length >> 1;
  return [texts.slice(0, half), texts.slice(half)].flatMap((part) => outcomesIn(folder, suffix, part));
}

/** The `output` or the `fault` of each text. */
export function outcomesOf(suffix, texts) {
  // Only programs with the same headers share a compilation, so that a missing one shows.
  const headers = texts.map((text) => String(text.match(/#\s*include\s*\S+/g)));
  const folder = mkdtempSync(join(tmpdir(), "stridewise-random-"));
  try {
    const groups = new Map(
      [...new Set(headers)].map((key) => [
        key,
        outcomesIn(
          folder,
          suffix,
          texts.filter((_, at) => headers[at] === key),
        ),
      ]),
    );
    return headers.map((key) => groups.get(key).shift());
  } finally {
    rmSync(folder, { recursive: true });
  }
}
