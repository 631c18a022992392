/* Loops that count down, skip and double. */
enum { ROWS = 1500, COLUMNS = 330 };
float a[ROWS][COLUMNS];
double line[400000];

void kernel(void) {
  for (int j = COLUMNS - 1; j >= 0; j -= 5)
    for (int i = ROWS; i > 0; i -= 2) a[i - 1][j] += 1;
  for (long gap = 1; gap <= 64; gap *= 2)
    for (long k = 3; k < 400000; k = k + 3 * gap) line[k] *= 0.5;
  for (unsigned k = 200000; k-- > 0;) line[2 * k] += 1;
}

int main(void) { kernel(); }
