/* Six kinds of loop that every paper's design is tried on. Each makes a few million accesses. */

void product(double a[restrict 120][120], double b[restrict 120][120], double c[restrict 120][120])
{
    for (int i = 0; i < 120; i++)
        for (int j = 0; j < 120; j++) {
            double sum = 0;
            for (int k = 0; k < 120; k++)
                sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
}

void transpose(double a[restrict 1024][1024], double b[restrict 1024][1024])
{
    for (int i = 0; i < 1024; i++)
        for (int j = 0; j < 1024; j++)
            b[i][j] = a[j][i];
}

void stencil(double u[restrict 400][400], double v[restrict 400][400])
{
    for (int t = 0; t < 2; t++) {
        for (int i = 1; i < 399; i++)
            for (int j = 1; j < 399; j++)
                v[i][j] = 0.25 * (u[i - 1][j] + u[i][j - 1] + u[i][j + 1] + u[i + 1][j]);
        for (int i = 1; i < 399; i++)
            for (int j = 1; j < 399; j++)
                u[i][j] = v[i][j];
    }
}

void matvec(double a[restrict 1024][1024], double x[restrict 1024], double y[restrict 1024])
{
    for (int i = 0; i < 1024; i++) {
        double sum = 0;
        for (int j = 0; j < 1024; j++)
            sum += a[i][j] * x[j];
        y[i] = sum;
    }
}

struct particle { double position[3], velocity[3], mass, charge; };

double records(struct particle p[restrict 3000])
{
    double total = 0;
    for (int pass = 0; pass < 500; pass++)
        for (int i = 0; i < 3000; i++)
            total += p[i].mass;
    return total;
}

double gather(double x[restrict 1000000], int index[restrict 1000000])
{
    double total = 0;
    for (int i = 0; i < 1000000; i++)
        total += x[index[i]];
    return total;
}
