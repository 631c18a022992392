/** Whole programs, marked with the edits of a safe fix. Sizes are worked out for lines of 64 bytes. */
export const PROGRAMS = [
  [
    "pad",
    "rows.c",
    `#include <stdio.h>
#define N 1 << 8
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define AT(i, j) a[i][j]
float a[N][«N→(N) + 16»] /* not sizeof a */, b[100][100];
static double twice(double *a) { return 2 * *a; }
void kernel(void) {
  for (int i = 0; i < 100; i++)
    for (int j = 0; j < 100; j++) b[i][j] = MAX(a[j][i], 7);
}
int main(void) {
  double x = 1;
  for (int i = 0; i < 256; i++) AT(i, i / 2) = i * twice(&x);
  kernel();
  printf("a %a %zu\\n", b[20][41], sizeof a[0][0]);
}`,
  ],
  [
    "pad",
    "gaps.c",
    `#include <stdio.h>
enum { N = 512 };
typedef struct { int count; double x[N«→ + 8»], y[N«→ + 8»]; float m[16«→ + 1»][N«→ + 16»]; } fields;
static fields s;
void kernel(void) { for (int i = 0; i < N; i++) s.x[i] = s.y[i] + s.m[3][i] + s.count++; }
int main(void) { s.y[9] = 2; s.m[3][9] = 5; kernel(); printf("%a\\n", s.x[9]); }`,
  ],
  [
    "pad",
    "common.f",
    `      SUBROUTINE KERNEL
      IMPLICIT REAL*8 (A-H,O-Z)
      PARAMETER (N=512)
      COMMON /GRID/ A(N«→+8»,3), LAST
      DO 10 I = 1, N
      DO 10 J = 1, 3
   10 A(I,J) = A(I,J) + I * J + LAST
      END
      PROGRAM MAIN
      REAL*8 Q
      COMMON /GRID/ Q, LAST
      DIMENSION                                           Q(-1:510«,3)   MAIN0010→+8,3) MAIN0010»
      Q = 1.5D0
      LAST = 4
      CALL KERNEL
      PRINT 20, (Q(510,J), J = 1, 3), SQRT(Q(1,2)), LAST
   20 FORMAT (4F12.4, I3)
      END
`,
  ],
  [
    "pad",
    "module.f90",
    `module grid
  implicit none
  integer, parameter :: n = 256
  real, dimension(n, n) :: a«→(n + 16, n)», b
contains
  subroutine kernel
    integer :: i
    do i = 1, n
      a(2, i) = a(1, i) + i
    end do
  end subroutine
end module
program main
  use grid, only: a, b, kernel
  a = 2
  b = 1
  call kernel
  print *, sum(a(1:2, 1:256)), size(b)
end program
`,
  ],
  [
    "pad",
    "members.f90",
    `subroutine kernel
  type fields
    real(8) :: x(512«→ + 8»), y(512«→ + 8»)
  end type
  type(fields) :: s
  s%y = 3
  do i = 1, 512
    s%x(i) = s%y(i) * i
  end do
  print *, s%x(512)
end
call kernel
end
`,
  ],
  [
    "split-struct",
    "records.c",
    `#include <stdio.h>
#define COUNT 100
#define TWICE(x) ((x) + (x))
typedef struct {
  double «pos[3], →»vel[3], spin[9];
«  double mass; /* kg */
→»  int id«, next→»;
} particle;
static particle cloud[COUNT]; // all of them«→
static double cloud_pos[COUNT][3];
static double cloud_mass2[COUNT]; /* kg */
static int cloud_next[COUNT];»
double cloud_mass;
void kernel(void) {
  for (int i = 0; i < COUNT; i++)
    cloud_mass += TWICE(«cloud[cloud[i].next].mass→cloud_mass2[cloud_next[i]]») * «cloud[i].pos→cloud_pos[i]»[1];
}
int main(void) {
  for (int i = 0; i < COUNT; i++) {
    cloud[i].id = «cloud[i].next→cloud_next[i]» = i / 2;
    «cloud[i].mass→cloud_mass2[i]» = «cloud[i].pos→cloud_pos[i]»[1] = 1.0 / (1 + cloud[i].id);
  }
  kernel();
  printf("%a\\n", cloud_mass);
}`,
  ],
  [
    "split-struct",
    "local.c",
    `#include <stdio.h>
struct cell { «float heat; →»char name[60]; };
void kernel(void) {
  struct cell grid[8][8] = {0};«→
  float grid_heat[8][8] = {0};»
  for (int i = 1; i < 8; i++) «grid[i][i].heat→grid_heat[i][i]» = «grid[i - 1][i - 1].heat→grid_heat[i - 1][i - 1]» + i;
  printf("%a %d\\n", «grid[7][7].heat→grid_heat[7][7]», grid[1][1].name[0]);
}
int main(void) { kernel(); }`,
  ],
  [
    "split-struct",
    "records.f90",
    `subroutine kernel
  integer, parameter :: dp = kind(1d0), n = 100
  type :: particle
    real(dp) :: «pos(3), →»vel(3), spin(9)
«    real(dp) :: mass ! kg
→»  end type particle
  type(particle), save :: p(n)«→
  real(dp), save :: p_pos(3, n)
  real(dp), save :: p_mass(n) ! kg»
  do i = 1, n
    «p(i)%pos(2)→p_pos(2, i)» = i
    «p(i)%mass→p_mass(i)» = 1 / «p(i)%pos(2)→p_pos(2, i)»
  end do
  p(1)%vel = 2
  print *, sum(«p%mass→p_mass»), p(1)%vel
end
call kernel
end
`,
  ],
  [
    "split-struct",
    "records.f",
    `      SUBROUTINE KERNEL
      TYPE BODY
        REAL*8 V(7)«, W→»
      END TYPE
      TYPE(BODY) B(50)«→
      REAL*8 :: B_W(50)»
      DO 10 I = 1, 50
   10 «B(I)%W→B_W(I)» = 1D0 / I
      PRINT *, «B(7)%W→B_W(7)»
      END
      CALL KERNEL
      END
`,
  ],
];
