/* The build analyses this file, and keeps the code that V8 compiled for it. It should use the common paths. */
#include <stdio.h>
#include <stdlib.h>
#define N 600
#define AT(i, j) ((i) * N + (j))
static double a[N][N], b[N][N], c[N][N];

static void smooth(int n, double *to, const double *from) {
  for (int t = 0; t < 8; t++)
    for (int i = 1; i < n - 1; i++)
      for (int j = 1; j <= i; j++) to[AT(i, j)] = 0.5 * (from[AT(i - 1, j)] + from[AT(i, j + 1)]);
}

void multiply(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      for (int k = 0; k < N; k++) c[i][j] += a[i][k] * b[k][j];
}

int main(int argc, char **argv) {
  double *grid = malloc(N * N * sizeof(double));
  for (long i = 0; i < N * N; i++) grid[i] = i;
  if (argc > 1) smooth(N, grid, &a[0][0]);
  multiply();
  printf("%f\n", grid[1]);
  return 0;
}
