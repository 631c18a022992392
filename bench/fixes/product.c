/* The textbook matrix product, with each sum cleared between the loops. */
#include <stdio.h>
#include <time.h>

#define N 700
static double a[N][N], b[N][N], c[N][N];

void kernel(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      c[i][j] = 0;
      for (int k = 0; k < N; k++)
        c[i][j] += a[i][k] * b[k][j];
    }
}

int main(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) {
      a[i][j] = (i + 3 * j) % 17 / 7.0;
      b[i][j] = (5 * i + j) % 13 / 3.0;
    }
  clock_t start = clock();
  kernel();
  printf("%f seconds\n", (double)(clock() - start) / CLOCKS_PER_SEC);
  for (int i = 0; i < N; i++)
    printf("%a\n", c[i][7 * i % N]);
}
