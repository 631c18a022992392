/* `while` and `do` loops that count, and loops that walk a pointer. */
#define ROWS 900
#define COLUMNS 410
double a[ROWS][COLUMNS];
float line[500000];

static int half(int n) { return n / 2; }

void kernel(void) {
  int j = 0;
  while (j < COLUMNS) {
    int i = ROWS;
    while (i--) a[i][j] += 1;
    j += 3;
  }
  for (float *p = line, *end = line + 500000; p != end; p += 20) *p *= 2;
  for (int k = 0; k < 40; k++) {
    double *p = &a[0][8 * k];
    do {
      *p -= 1;
      p += COLUMNS;
    } while (p < &a[ROWS - 1][0]);
  }
  for (int k = 0; k < half(500000); k++) line[2 * k] += 1;
}

int main(void) { kernel(); }
