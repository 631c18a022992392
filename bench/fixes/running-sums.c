/* Running sums down each column of a table. */
#include <stdio.h>
#include <time.h>

#define ROWS 2500
#define COLUMNS 1800
static double flow[ROWS][COLUMNS], level[ROWS][COLUMNS];

void kernel(double keep) {
  for (int j = 0; j < COLUMNS; j++)
    for (int i = 1; i < ROWS; i++)
      level[i][j] = keep * level[i - 1][j] + flow[i][j];
}

int main(void) {
  for (int i = 0; i < ROWS; i++)
    for (int j = 0; j < COLUMNS; j++)
      level[i][j] = flow[i][j] = (i + 3 * j) % 17 / 7.0;
  clock_t start = clock();
  for (int run = 1; run <= 8; run++) {
    kernel(run / 9.0);
    for (int j = 0; j < COLUMNS; j += 50)
      printf("%a\n", level[ROWS - 1][j]);
  }
  printf("%f seconds\n", (double)(clock() - start) / CLOCKS_PER_SEC);
}
