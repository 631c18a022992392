/* The mean of each sensor. C stores rows, but the loop walks down columns. */
#define SAMPLES 1200
#define SENSORS 1000

double reading[SAMPLES][SENSORS];
double mean[SENSORS];

void column_means(void)
{
    for (int s = 0; s < SENSORS; s++)
        mean[s] = 0.0;

    for (int s = 0; s < SENSORS; s++)
        for (int t = 0; t < SAMPLES; t++)
            mean[s] += reading[t][s] / SAMPLES;
}
