/* Rows behind pointers, arrays behind struct members, pointer walks, and helpers called in a loop. */
#include <stdlib.h>
#define AT(grid, i, j) ((grid)->cells[(i) * (grid)->pitch + (j)])

struct grid { int pitch; double *cells; };

static inline __attribute__((always_inline)) double weight(const double *row, int j) { return 2 * row[j]; }

__attribute__((noinline)) double kernel(int n, double **rows, struct grid *g)
{
  double total = 0;
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++) AT(g, i, j) += 1;
  for (int i = 0; i < n; i++)
    for (int j = 0; j < n; j++) total += weight(rows[i], j);
  for (const double *p = g->cells, *end = p + n * n; p < end; p += 3) total += *p;
  for (int i = 0, offset = 0; i < n; i++, offset += 5 * n / 7) total += g->cells[offset];
  return total;
}

int main(void)
{
  enum { N = 900 };
  double **rows = malloc(N * sizeof *rows);
  for (int i = 0; i < N; i++) rows[i] = calloc(N, sizeof **rows);
  struct grid g = { N, calloc(N * N, sizeof(double)) };
  return kernel(N, rows, &g) < 0;
}
