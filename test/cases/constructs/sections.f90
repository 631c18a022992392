! Sections with steps of either sign, whole-array statements and reductions.
subroutine kernel(n, m, a, b, c, totals)
  implicit none
  integer, intent(in) :: n, m
  real(8), intent(inout) :: a(n, m), b(n, m), c(m, n), totals(n)
  integer :: i
  a = 2 * a + b
  b(2:n:9, :) = a(n - 1:1:-9, :) + 1
  do i = 1, n, 4
    c(:, i) = c(:, i) + a(i, m:1:-1)
    totals(i) = sum(b(i, ::2))
  end do
  a(:, 2:m - 1) = 0.5d0 * (b(:, :m - 2) + b(:, 3:))
end subroutine

program main
  implicit none
  integer, parameter :: n = 230, m = 1300
  real(8), save :: a(n, m), b(n, m), c(m, n), totals(n)
  call kernel(n, m, a, b, c, totals)
end program
