/* A time step that needs two fields of a large record. */
#include <stdio.h>
#include <time.h>

#define COUNT 600000
struct body {
  double height, speed, mass, charge, radius, spin[3];
};
static struct body bodies[COUNT];

void kernel(double dt) {
  for (int i = 0; i < COUNT; i++)
    bodies[i].height += dt * bodies[i].speed;
}

int main(void) {
  for (int i = 0; i < COUNT; i++) {
    bodies[i].speed = i % 17 / 7.0;
    bodies[i].mass = 1 + i % 5;
  }
  clock_t start = clock();
  for (int step = 1; step <= 100; step++)
    kernel(1.0 / step);
  printf("%f seconds\n", (double)(clock() - start) / CLOCKS_PER_SEC);
  for (int i = 0; i < COUNT; i += 1001)
    printf("%a\n", bodies[i].height * bodies[i].mass);
}
