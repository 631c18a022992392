import { spawnSync } from "node:child_process";
import { CACHE, CLI } from "./fixtures";

export const checkArguments = (...args) => [CLI, "check", "--cache", CACHE, ...args];

export function checkIn(cwd, ...args) {
  const env = { ...process.env, FORCE_COLOR: undefined };
  return spawnSync(process.execPath, checkArguments(...args), { cwd, env, encoding: "utf8" });
}

export const printed = (cwd, format, ...args) => JSON.parse(checkIn(cwd, "--format", format, ...args).stdout);

export const FORTRAN_ROWS = `subroutine clear(a)
  real(8) :: a(1000, 1000)
  integer :: i, j
  do i = 1, 1000
    do j = 1, 1000
      a(i, j) = 0
    end do
  end do
end subroutine
`;
