! Kinds, lower bounds and a derived type from a module of the same file.
module mesh
  use iso_fortran_env, only: int8
  implicit none
  integer, parameter :: wp = selected_real_kind(12), halo = 2, n = 61
  type cell
    integer(int8) :: flag
    real(wp) :: density
    real :: flux(-1:3)
  end type
  real(wp) :: u(1 - halo:n + halo, -n:n, 0:40)
  type(cell) :: cells(-20000:20000)
contains
  subroutine kernel(v)
    real(kind(1.0)), intent(inout) :: v(0:n + 1, -n:n, 0:*)
    integer :: i, j, k
    do i = 1, n, 2
      do k = 40, 0, -1
        do j = -n, n
          if (mod(j + k, 3) /= 0) v(i, j, k) = real(u(i - halo, j, k))
        end do
      end do
    end do
    do i = lbound(cells, 1), ubound(cells, 1), 3
      cells(i)%flux(3) = real(cells(i)%density)
    end do
  end subroutine
end module

program main
  use mesh
  real, save :: v(n + 2, 2 * n + 1, 41)
  call kernel(v)
end program
