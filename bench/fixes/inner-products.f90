! A matrix product whose sums are kept in a scalar, so that its loops cannot simply trade places.
subroutine kernel(n, a, b, c)
  implicit none
  integer, intent(in) :: n
  real(8), intent(in) :: a(n, n), b(n, n)
  real(8), intent(out) :: c(n, n)
  real(8) :: total
  integer :: i, j, k
  do i = 1, n
    do j = 1, n
      total = 0
      do k = 1, n
        total = total + a(i, k) * b(k, j)
      end do
      c(i, j) = total
    end do
  end do
end subroutine

program inner_products
  implicit none
  integer, parameter :: n = 640
  real(8), save :: a(n, n), b(n, n), c(n, n)
  integer :: i, j
  real :: start, finish
  do j = 1, n
    do i = 1, n
      a(i, j) = mod(i + 3 * j, 17) / 7d0
      b(i, j) = mod(5 * i + j, 13) / 3d0
    end do
  end do
  call cpu_time(start)
  call kernel(n, a, b, c)
  call cpu_time(finish)
  print '(f9.6, a)', finish - start, ' seconds'
  print '(z16)', (c(i, 1 + mod(7 * i, n)), i = 1, n)
end program
