! Macros and conditionals, loops that count in their bodies, and the elements of a constant array.
#define WIDTH 260
#ifdef PADDED
#define PITCH (WIDTH + 12)
#else
#define PITCH WIDTH
#endif
#define AT(i, j) ((i) + ((j) - 1) * PITCH)

subroutine kernel(a, b)
  implicit none
  integer, parameter :: steps(2) = [3, 2]
  real(8) :: a(PITCH * HEIGHT), b(HEIGHT, WIDTH)
  integer :: i, j
  i = 1
  do while (i <= WIDTH)
    j = HEIGHT
    do
      if (j < 1) exit
#if HEIGHT > 500
      b(j, i) = b(j, i) + a(AT(i, j))
#else
      b(j, i) = 0
#endif
      j = j - steps(2)
    end do
    i = i + steps(1)
  end do
end subroutine

program main
  implicit none
  real(8), save :: a(PITCH * HEIGHT), b(HEIGHT, WIDTH)
  call kernel(a, b)
end program
