/* A 3 x 3 cross blur that walks along rows: nothing to report. */

void blur(int height, int width, const float in[restrict height][width], float out[restrict height][width])
{
    // stridewise: height=1080 width=1920
    for (int y = 1; y < height - 1; y++)
        for (int x = 1; x < width - 1; x++)
            out[y][x] = 0.2f * (in[y - 1][x] + in[y][x - 1] + in[y][x] + in[y][x + 1] + in[y + 1][x]);
}
