! Derived types, pointers, ASSOCIATE, BLOCK, DO CONCURRENT and FORALL.
module state
  implicit none
  integer, parameter :: n = 700
  type cell
    real(8) :: mass, speed(3), charge
  end type
  type(cell) :: cells(90000)
  real(8), target :: a(n, n), b(n, n)
end module

subroutine kernel
  use state
  implicit none
  real(8), pointer :: row(:)
  integer :: i, j
  do concurrent (i = 1:90000)
    cells(i)%speed(2) = cells(i)%mass + 1
  end do
  forall (j = 1:n) a(3, j) = b(5, j) + 1
  associate (inner => b(:, 2:n - 1))
    do j = 1, n - 2
      inner(:, j) = inner(:, j) + 1
    end do
  end associate
  block
    integer, parameter :: step = 3
    do i = 1, n, step
      row => a(i, :)
      do j = 1, n
        row(j) = row(j) + j
      end do
    end do
  end block
end subroutine

program main
  call kernel
end program
