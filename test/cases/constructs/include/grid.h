#ifndef GRID_H
#define GRID_H

#ifndef HEIGHT
#define HEIGHT 10
#endif
#define WIDTH 512

#if defined(PADDED) && HEIGHT > 100
#define PITCH (WIDTH + 24)
typedef double real;
#else
#define PITCH WIDTH
typedef float real;
#endif

#define GRID(name) real name##_cells[HEIGHT * PITCH]
#define AT(name, y, x) name##_cells[(y) * PITCH + (x)]
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define FOR(i, from, to) for (int i = (from); i < (to); i++)

#endif
