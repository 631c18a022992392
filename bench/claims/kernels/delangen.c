/* Loops over 4 B words, like those of the media programs that de Langen measures. */

/* Two channels that lie a multiple of the cache's capacity apart. */
int correlate(int channels[restrict 2][65536])
{
    int total = 0;
    for (int i = 0; i < 65536; i++)
        total += channels[0][i] * channels[1][i];
    return total;
}

/* An unrolled loop clears a buffer that fits in the cache, again and again. */
void clear(int buffer[restrict 512])
{
    for (int frame = 0; frame < 200; frame++)
        for (int i = 0; i < 512; i += 8) {
            buffer[i] = frame;
            buffer[i + 1] = frame;
            buffer[i + 2] = frame;
            buffer[i + 3] = frame;
            buffer[i + 4] = frame;
            buffer[i + 5] = frame;
            buffer[i + 6] = frame;
            buffer[i + 7] = frame;
        }
}
