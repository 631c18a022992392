/* Repeated sweeps, one access for each 128 B block, around the size of a 4 MB cache. */

/* 3.5 MB */
double fitting(double a[restrict 28672][16])
{
    double total = 0;
    for (int pass = 0; pass < 10; pass++)
        for (int i = 0; i < 28672; i++)
            total += a[i][0];
    return total;
}

/* 4.5 MB */
double overflowing(double a[restrict 36864][16])
{
    double total = 0;
    for (int pass = 0; pass < 10; pass++)
        for (int i = 0; i < 36864; i++)
            total += a[i][0];
    return total;
}
