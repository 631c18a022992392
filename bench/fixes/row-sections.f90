! Array statements that work on one row at a time.
module table
  implicit none
  integer, parameter :: rows = 1500, columns = 2600
  real(8) :: stock(rows, columns), supply(rows, columns), decay(rows)
contains
  subroutine kernel()
    integer :: i
    do i = 1, rows
      stock(i, :) = decay(i) * stock(i, :) + supply(i, :)
    end do
  end subroutine
end module

program row_sections
  use table
  implicit none
  integer :: i, j, run
  real :: start, finish
  do j = 1, columns
    do i = 1, rows
      stock(i, j) = 1
      supply(i, j) = mod(i + 3 * j, 17) / 7d0
    end do
  end do
  decay = [(1d0 / i, i = 1, rows)]
  call cpu_time(start)
  do run = 1, 8
    call kernel()
  end do
  call cpu_time(finish)
  print '(f9.6, a)', finish - start, ' seconds'
  print '(z16)', (stock(i, i + 7), i = 1, rows, 5)
end program
