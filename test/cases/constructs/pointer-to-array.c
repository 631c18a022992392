/* Pointers to rows and to a whole matrix, a flattened array and a walking pointer. */
#include <stdint.h>
#include <stdlib.h>
#define WIDTH 333
typedef int16_t row[WIDTH];

void kernel(int n, row *rows, double (*whole)[1100][WIDTH], float *flat) {
  for (int j = 0; j < WIDTH; j += 3)
    for (int i = 0; i < n; i++) (*whole)[i][j] = rows[i][j] + *(flat + j * n + i);
  float *p = flat;
  for (int k = 0; k < n * WIDTH / 20; k++, p += 20) *p += 1;
}

int main(void) {
  int n = 1100;
  kernel(n, malloc(n * sizeof(row)), malloc(sizeof(double[1100][WIDTH])), malloc(n * WIDTH * sizeof(float)));
}
