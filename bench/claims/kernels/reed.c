/* Each line is loaded and then stored, and the array fits the L2 but not the L1. */

void update(double a[restrict 16384])
{
    for (int pass = 0; pass < 50; pass++)
        for (int i = 0; i < 16384; i++)
            a[i] += 1;
}
