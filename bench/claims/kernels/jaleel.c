/* The paper's kinds of program, for mixes: two that fit a core's caches, and one that overflows the L3. */

double fits_l1(double x[restrict 2048])
{
    double total = 0;
    for (int pass = 0; pass < 1024; pass++)
        for (int i = 0; i < 2048; i += 8)
            total += x[i];
    return total;
}

double fits_l2(double x[restrict 16384])
{
    double total = 0;
    for (int pass = 0; pass < 128; pass++)
        for (int i = 0; i < 16384; i += 8)
            total += x[i];
    return total;
}

double stream(double x[restrict 2097152])
{
    double total = 0;
    for (int i = 0; i < 2097152; i += 8)
        total += x[i];
    return total;
}
