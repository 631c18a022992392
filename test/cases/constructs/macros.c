/* A tiled copy whose sizes, loops and subscripts come from a header and the command line. */
#include <grid.h>
#define TILE 700
GRID(source);
GRID(target);

void kernel(void) {
  for (int top = 0; top < HEIGHT; top += TILE)
    FOR(x, 0, WIDTH)
      FOR(y, top, MIN(top + TILE, HEIGHT)) AT(target, y, x) = 2 * AT(source, HEIGHT - 1 - y, x);
}

int main(void) { kernel(); }
