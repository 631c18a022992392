/* Conditions on indices, in an imperfect and triangular nest. */
#define N 900
double a[N][N], b[N][N], diagonal[N];

void kernel(int band) {
  for (int i = 0; i < N; i++) {
    diagonal[i] = a[i][i];
    if (i % 7 == 3) continue;
    for (int j = 0; j <= i; j++) {
      if (i - j < band || j == 0) a[i][j] += 1;
      else if (j & 1) b[j][i] += 2;
      if (j > 800) break;
    }
  }
}

int main(void) { kernel(120); }
