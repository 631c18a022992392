const loop = (index, from = 0, to = "N") => `for (int ${index} = ${from}; ${index} < ${to}; ${index}++)`;
const [I, J, K] = ["i", "j", "k"].map((index) => loop(index));
const sweep = (to, from) =>
  `${loop("i", 1, "N - 1")} ${loop("j", 1, "N - 1")}
      ${to}[i][j] = ${from}[i-1][j] + ${from}[i+1][j] + ${from}[i][j-1] + ${from}[i][j+1];`;
const tiles = (index) => `for (int ${index}${index} = 0; ${index}${index} < N; ${index}${index} += 48)`;
const inTile = (index) =>
  `for (int ${index} = ${index}${index}; ${index} < MIN(${index}${index} + 48, N); ${index}++)`;

/** `large` is an N of the order of PolyBench's LARGE data set. `exact` is one that Cachegrind runs in seconds. */
export const KERNELS = {
  "product-ijk": { large: 1100, exact: 600, body: `${I} ${J} ${K} c[i][j] += a[i][k] * b[k][j];` },
  "product-ikj": { large: 1100, exact: 700, body: `${I} ${K} ${J} c[i][j] += a[i][k] * b[k][j];` },
  "product-tiled": {
    large: 1100,
    body: `${["i", "k", "j"].map(tiles).join(" ")}
    ${["i", "k", "j"].map(inTile).join(" ")} c[i][j] += a[i][k] * b[k][j];`,
  },
  stencil: {
    large: 1300,
    exact: 800,
    body: `${loop("t", 0, "N / 6")} {\n    ${sweep("b", "a")}\n    ${sweep("a", "b")}\n  }`,
  },
  triangular: {
    large: 2000,
    exact: 1000,
    body: `${I} ${loop("j", 0, "i")} ${loop("k", 0, "j")} a[i][j] -= a[i][k] * a[k][j];`,
  },
  "two-vectors": {
    large: 2000,
    body: `${I} ${J} x[i] += a[i][j] * y[j];\n  ${I} ${J} y[i] += a[j][i] * x[j];`,
  },
  transpose: { large: 2000, body: `${I} ${J} b[j][i] = a[i][j];` },
};

/** A whole C program, whose function `kernel` holds the loops. */
export function programOf(name, n) {
  return `#define N ${n}
#define MIN(p, q) ((p) < (q) ? (p) : (q))
double a[N][N], b[N][N], c[N][N], x[N], y[N];
void kernel(void) {
  ${KERNELS[name].body}
}
int main(void) { kernel(); }
`;
}

/** Ten lines for each function. One in five walks its arrays by columns, and `rows` sizes the middle one. */
export function manyFunctions(count, rows) {
  const functions = Array.from({ length: count }, (_, at) => {
    const isMiddle = at === Math.floor(count / 2);
    const element = isMiddle || at % 5 === 0 ? "[j][i]" : "[i][j]";
    const outer = loop("i", 0, isMiddle ? rows : 100 + (at % 40));
    return `void step${at}(void) {
  double shift = 1;
  ${outer}
    ${loop("j", 0, 700)} {
      a${element} = b${element} + shift;
    }
  ${outer}
    x[i] += 2 * a[1][i];
}

`;
  });
  return `double a[1300][1300], b[1300][1300], x[1300];\n${functions.join("")}`;
}
