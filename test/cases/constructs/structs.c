/* Padding, nested structs, a union and arrays as members. */
typedef struct { float x, y, z; } vector;
typedef struct {
  char tag;
  double mass;
  vector position;
  union { short small; long large; } key;
  char name[37];
  vector trail[5];
} body;
struct { int count; body bodies[30000]; float table[1300][210]; } world;

void kernel(body *b) {
  for (int i = 0; i < world.count; i++) b[i].position.y += b[i].mass;
  for (int t = 0; t < 5; t += 2)
    for (int i = 0; i < world.count; i++) (b + i)->trail[t].z += b[i].key.small;
  for (int j = 0; j < 210; j += 2)
    for (int i = 0; i < 1300; i++) world.table[i][j] += 1;
}

int main(void) {
  world.count = 30000;
  kernel(world.bodies);
}
