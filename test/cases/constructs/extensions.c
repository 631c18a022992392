/* Complex types, GNU extensions and an old-style definition. */
#include <complex.h>
#include <stdlib.h>
#define SMALLER(a, b) ({ __typeof__(a) a_ = (a); typeof(b + 0) b_ = (b); a_ < b_ ? a_ : b_; })

float complex wave[300][700];

kernel(n, z)
double complex *z;
{
  register i, j;
  double complex *__restrict w = __builtin_assume_aligned(z, 64);
  typeof(wave[0][0]) *flat = wave[0];
  for (j = 0; j < SMALLER(n, 200); j++)
    for (i = 0; i < n; i++)
      if (__builtin_expect(i >= j, 1)) w[i * n + j] *= 2;
  for (i = 0; i < 300 * 700; i += 3) __real__ flat[i] += 1;
  return 0;
}

main() { return kernel(500, aligned_alloc(64, 500 * 500 * sizeof(double complex))); }
