! Allocatables that are sized in one routine and walked in another, by name and by assumed shape.
module fields
  implicit none
  real(8), allocatable :: a(:, :)
contains
  subroutine prepare(n)
    integer, intent(in) :: n
    allocate(a(0:n, -5:4 * n))
  end subroutine

  subroutine kernel(b)
    real, intent(inout) :: b(:, :)
    integer :: i, j
    do i = 1, size(b, 1)
      do j = i, size(b, 2)
        b(i, j) = b(i, j) + real(a(i - 1, j - 6))
      end do
    end do
  end subroutine
end module

program main
  use fields
  real, allocatable :: b(:, :)
  integer :: n
  n = 290
  call prepare(n)
  allocate(b(n, 4 * n))
  call kernel(b(1:n:2, :))
end program
