import { expect, test } from "vitest";
import { outcome } from "./support";

test("a static array may be padded in a source file, and not in a header", async () => {
  const text = `static double a[512][512];
void kernel(void) { for (int j = 0; j < 512; j++) for (int i = 0; i < 512; i++) a[i][j] = 0; }`;
  expect(await outcome("pad", "a.c", text)).toMatchObject({ conditions: [] });
  expect((await outcome("pad", "a.h", text)).fixed).toBeUndefined();
});

test("a record array is not split where its name also means another", async () => {
  const text = (use) => `module other
  type q
    real :: x, y
  end type
  type(q) :: r(512)
end module
subroutine kernel
  type t
    real :: x, y
  end type
  type(t), save :: p(512)
  do i = 1, 512
    p(i)%x = 0
  end do
contains
  subroutine inner
    ${use}
    p(1)%x = 1
  end subroutine
end subroutine`;
  expect((await outcome("split-struct", "a.f90", text(""))).fixed).toContain("p_x(1) = 1");
  expect((await outcome("split-struct", "a.f90", text("use other, p => r"))).fixed).toBeUndefined();
});
