/* Loops whose four threads share data. */

void counters(double sums[restrict 4], double x[restrict 4][50000])
{
    #pragma omp parallel for num_threads(4)
    for (int t = 0; t < 4; t++)
        for (int i = 0; i < 50000; i++)
            sums[t] += x[t][i];
}

/* Each thread reads a column of what all wrote, and then writes its rows again. */
void exchange(double a[restrict 128][128], double b[restrict 128][128])
{
    #pragma omp parallel for num_threads(4)
    for (int i = 0; i < 128; i++)
        for (int j = 0; j < 128; j++)
            a[i][j] = i + j;
    #pragma omp parallel for num_threads(4)
    for (int i = 0; i < 128; i++)
        for (int j = 0; j < 128; j++)
            b[i][j] = a[j][i];
    #pragma omp parallel for num_threads(4)
    for (int i = 0; i < 128; i++)
        for (int j = 0; j < 128; j++)
            a[i][j] = b[i][j];
}

/* Every thread reads all of `table`, which fits its L2, while it streams through more than the L3 holds. */
void lookup(double table[restrict 2048][8], double x[restrict 96][2048][8], double y[restrict 96])
{
    #pragma omp parallel for num_threads(4)
    for (int i = 0; i < 96; i++) {
        double sum = 0;
        for (int j = 0; j < 2048; j++)
            sum += table[j][0] * x[i][j][0];
        y[i] = sum;
    }
}
