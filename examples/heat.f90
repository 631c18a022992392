! One explicit step of heat diffusion. Fortran stores columns, but the loop walks along rows.
module heat
  implicit none
  integer, parameter :: nx = 900, ny = 1100
  real(8) :: u(0:nx+1, 0:ny+1), next(0:nx+1, 0:ny+1)
contains
  subroutine diffuse(alpha)
    real(8), value :: alpha
    integer :: i, j

    do i = 1, nx
      do j = 1, ny
        next(i, j) = u(i, j) + alpha * (u(i-1, j) + u(i+1, j) + u(i, j-1) + u(i, j+1) - 4 * u(i, j))
      end do
    end do
  end subroutine diffuse
end module heat
