import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { constantValue } from "../../../server/src/program/arithmetic";
import { all, read, reasons, routine } from "./support";

const DECLARATIONS = `use iso_fortran_env
use iso_c_binding
implicit complex*16 (z)
type inner
  integer(int8) :: tag
  real(kind(1.d0)) :: x(0:2)
  character(len=3) :: name
end type
type outer
  logical(c_bool) :: flag
  type(inner) :: parts(2)
  real, allocatable :: spare(:, :)
  integer, pointer :: link
  complex :: c
  integer(selected_int_kind(3)) :: last
end type
type, extends(inner) :: child
  integer(int16) :: extra
end type
type(outer) :: records(-1:3)
type(child) :: children(3)
real(selected_real_kind(18)) :: wide(3, -2:2)
real(selected_real_kind(r=300)) :: cube(2:4, 5, 0:6)
character :: words(4)*5
integer*2 :: short(3)
double precision :: long(2)
real :: p(10), q(4, 4), r(8)
common /mixed/ short, long, n, z(2), p
equivalence (q(2, 2), p(7)), (r(1), q(1, 4))`;

/** Each pair is an origin, then a place in the same storage. */
const PAIRS = [
  ["records(-1)%flag", "records(2)%parts(2)%x(1)"],
  ["records(-1)%flag", "records(0)%parts(1)%name"],
  ["records(-1)%flag", "records(1)%c"],
  ["records(-1)%flag", "records(3)%last"],
  ["children(1)%tag", "children(3)%extra"],
  ["wide(1, -2)", "wide(2, 1)"],
  ["cube(2, 1, 0)", "cube(3, 4, 5)"],
  ["words(1)", "words(4)"],
  ["short(1)", "long(2)"],
  ["short(1)", "z(2)"],
  ["short(1)", "q(3, 3)"],
  ["short(1)", "r(5)"],
];

function offsetOf({ root, path }) {
  const moves = path.map((step) =>
    step.kind === "field"
      ? step.offset
      : (constantValue(step.index) - constantValue(step.lower)) * constantValue(step.stride),
  );
  return moves.reduce((a, b) => a + b, root.within?.offset ?? 0);
}

test("offsets agree with gfortran", () => {
  const prints = PAIRS.map(([origin, place]) => `print *, loc(${place}) - loc(${origin})`);
  const folder = mkdtempSync(join(tmpdir(), "layout-"));
  try {
    writeFileSync(join(folder, "a.f90"), `${DECLARATIONS}\n${prints.join("\n")}\nend\n`);
    execFileSync("gfortran", ["-w", "a.f90", "-o", "a"], { cwd: folder });
    const expected = execFileSync(join(folder, "a"), { encoding: "utf8" }).trim().split(/\s+/).map(Number);
    const program = read(`${DECLARATIONS}\n${PAIRS.map((pair) => `print *, ${pair}`).join("\n")}\nend\n`);
    expect(reasons(program)).toEqual([]);
    const found = all(routine(program, "main").body, "evaluate").map(
      ({ values: [origin, place] }) => offsetOf(place.place) - offsetOf(origin.place),
    );
    expect(found).toEqual(expected);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
