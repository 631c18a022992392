/* Variable-length parameters, sized two calls away and through a pointer. */
#include <stdlib.h>

void kernel(int n, int m, int depth, float cube[n][m][depth], double plane[m][n]) {
  for (int k = 0; k < depth; k += 4)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < m; j++) cube[i][j][k] += plane[j][i];
}

void choose(int *depth) { *depth = 27; }

void run(int n) {
  int m = 2 * n + 11, depth = 1;
  choose(&depth);
  kernel(n, m, depth, malloc(sizeof(float[n][m][depth])), malloc(sizeof(double) * m * n));
}

int main(void) { run(130); }
