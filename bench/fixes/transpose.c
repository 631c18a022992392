/* A scaled transpose, whose rows are a power of two apart. */
#include <stdio.h>
#include <time.h>

#define N 2048
static float image[N][N], turned[N][N];

void kernel(float gain) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      turned[j][i] = gain * image[i][j];
}

int main(void) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++)
      turned[i][j] = image[i][j] = (i + 3 * j) % 251;
  clock_t start = clock();
  for (int run = 1; run <= 8; run++) {
    kernel(run / 9.0f);
    for (int i = 0; i < N; i += 50)
      printf("%a\n", turned[i][7 * i % N]);
  }
  printf("%f seconds\n", (double)(clock() - start) / CLOCKS_PER_SEC);
}
