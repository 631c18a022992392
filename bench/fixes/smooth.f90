! A five-point stencil in the loop order of C.
module grid
  implicit none
  integer, parameter :: n = 2100
  real(8) :: old(n, n), new(n, n)
contains
  subroutine kernel(weight)
    real(8), intent(in) :: weight
    integer :: i, j
    do i = 2, n - 1
      do j = 2, n - 1
        new(i, j) = weight * (old(i - 1, j) + old(i + 1, j) + old(i, j - 1) + old(i, j + 1))
      end do
    end do
  end subroutine
end module

program smooth
  use grid
  implicit none
  integer :: i, j, run
  real :: start, finish
  do j = 1, n
    do i = 1, n
      old(i, j) = mod(i + 3 * j, 17) / 7d0
      new(i, j) = 1
    end do
  end do
  call cpu_time(start)
  do run = 1, 8
    call kernel(run / 9d0)
    print '(z16)', (new(i, n - i), i = 2, n - 2, 50)
  end do
  call cpu_time(finish)
  print '(f9.6, a)', finish - start, ' seconds'
end program
