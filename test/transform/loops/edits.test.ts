import { expect, test } from "vitest";
import { distribute } from "../../../server/src/transform/distribute";
import { fuse } from "../../../server/src/transform/fuse";
import { interchange } from "../../../server/src/transform/interchange";
import { crowded, sidesOf, verdictsOf } from "./support";

function holds(name, transform, path, diff) {
  test.each(["\n", "\r\n"])(`${name} %j`, async (newline) => {
    const { before, after } = sidesOf(diff, newline);
    const verdicts = await verdictsOf([transform], path, before, crowded(2));
    const last = verdicts.findLast(({ kind }) => kind === "rewrite");
    expect(last?.fixed ?? verdicts).toBe(after);
    expect(last.conditions).toEqual([]);
  });
}

holds(
  "splits a product, with each comment once, and braces for the outer loop",
  interchange,
  "a.c",
  `
 double a[99][99], b[99][99], c[99][99];
 void kernel(int n) {
-  for (int i = 0; i < n; i++) // rows
+  for (int i = 0; i < n; i++) { // rows
     for (int j = 0; j < n; j++) { // columns
-      double sum = 0; /* start */
+      c[i][j] = 0; /* start */
+    }
 
+    for (int k = 0; k < n; k++) {
       // the sum
-      for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
-      c[i][j] = sum / n;
+      for (int j = 0; j < n; j++) c[i][j] += a[i][k] * b[k][j];
+    }
+    for (int j = 0; j < n; j++) {
+      c[i][j] = c[i][j] / n;
     } // done
+  }
 }
`,
);

holds(
  "leaves a shared label with the last piece",
  interchange,
  "a.f",
  `
       SUBROUTINE KERNEL(A, B, C, N)
       REAL A(N,N), B(N,N), C(N,N)
       DO 20 J = 1, N
-        DO 20 I = 1, N
+        DO I = 1, N
 C         START
-          S = 0.0
-          DO 10 K = 1, N
-   10       S = S + A(I,K) * B(K,J)
-   20     C(I,J) = S
+          C(I,J) = 0.0
+        END DO
+        DO 20 K = 1, N
+          DO 10 I = 1, N
+   10       C(I,J) = C(I,J) + A(I,K) * B(K,J)
+   20     CONTINUE
       END
`,
);

holds(
  "fuses loops with other indices, and keeps their comments",
  fuse,
  "a.c",
  `
 double x[999], y[999], z[999];
 void kernel(int n) {
-  for (int i = 0; i < n; i++) // first
+  for (int i = 0; i < n; i++) { // first
     y[i] += x[i];
-  /* then */
-  for (int j = 0; j <= n - 1; ++j) { // second
-    z[j] += x[j] * y[j]; // j
+    /* then */
+    // second
+    z[i] += x[i] * y[i]; // j
   }
 }
`,
);

holds(
  "fuses both levels of two nests",
  fuse,
  "a.f90",
  `
 subroutine kernel(n, a, b)
   real :: a(n, n), b(n, n)
   scale: do j = 1, n
     do i = 1, n
       a(i, j) = 2 * a(i, j)
-    end do
-  end do scale
-  ! add
-  do i = 1, n
-    do j = 1, n
-      b(j, i) = b(j, i) + a(j, i)
+      ! add
+      b(i, j) = b(i, j) + a(i, j)
     end do
-  end do
+  end do scale
 end
`,
);

holds(
  "fuses a loop that ends on its statement",
  fuse,
  "a.f",
  `
       SUBROUTINE KERNEL(X, Y, N)
       REAL X(N), Y(N)
-      DO 10 I = 1, N
+      DO I = 1, N
    10   X(I) = 2 * X(I)
 C     ADD
-      DO 20 I = 1, N
         Y(I) = Y(I) + X(I)
-   20 CONTINUE
+      END DO
       END
`,
);

holds(
  "splits a loop with more streams than ways, and keeps a temporary with its use",
  distribute,
  "a.c",
  `
 double a[1024], b[1024], c[1024], d[1024];
 void kernel(int n) {
   for (int i = 1; i < n; i++) {
     double t = a[i] + a[i - 1];
     b[i] = t;
+  }
+  for (int i = 1; i < n; i++) {
     c[i] = d[i];
   }
 }
`,
);

holds(
  "parts statements that want different orders",
  distribute,
  "a.c",
  `
 double a[99][99], b[99][99], c[99][99];
 void kernel(int n) {
   for (int i = 0; i < n; i++)
     for (int j = 0; j < n; j++) {
       a[i][j] = 0;
+    }
+  for (int j = 0; j < n; j++)
+    for (int i = 0; i < n; i++) {
       b[j][i] = 1;
       c[j][i] = 2;
     }
 }
`,
);

holds(
  "solves by columns, and drops the accumulator's declaration",
  interchange,
  "a.f90",
  `
 subroutine kernel(n, l, b, x)
-  real :: l(n, n), s, b(n), x(n)
+  real :: l(n, n), b(n), x(n)
   do i = 1, n
-    s = b(i)
-    do j = 1, i - 1
-      s = s - l(i, j) * x(j)
+    x(i) = b(i)
+  end do
+  do j = 1, n
+    x(j) = x(j) / l(j, j) ! the diagonal
+    do i = j + 1, n
+      x(i) = x(i) - l(i, j) * x(j)
     end do
-    x(i) = s / l(i, i) ! the diagonal
   end do
 end
`,
);

holds(
  "solves by columns from the last element",
  interchange,
  "a.c",
  `
 double u[99][99], x[99];
 void kernel(int n) {
-  double w;
-  for (int i = n - 1; i >= 0; i--) {
-    w = x[i];
-    for (int j = n - 1; j > i; j--) w -= u[j][i] * x[j];
-    x[i] = w / u[i][i];
+  for (int j = n - 1; j >= 0; j--) {
+    x[j] = x[j] / u[j][j];
+    for (int i = j - 1; i >= 0; i--) x[i] -= u[j][i] * x[j];
   }
 }
`,
);
