C     EQUIVALENCE, a statement function, and a GO TO out of a loop.
      SUBROUTINE KERNEL
      PARAMETER (N = 750)
      DOUBLE PRECISION A(N, N), FLAT(N * N), W(N * N)
      COMMON /GRID/ A, W
      EQUIVALENCE (A, FLAT)
      LOCATE(I, J) = I + (J - 1) * N
      DO 10 I = 1, N, 5
        DO 10 J = 1, N
   10     W(LOCATE(I, J)) = W(LOCATE(I, J)) + 1
      DO 20 J = 1, N
        DO 20 I = 1, N
   20     A(I, J) = FLAT(LOCATE(I, J)) + 1
      DO 30 K = 1, N * N
        IF (K .GT. 200000) GO TO 40
        W(K) = FLAT(K)
   30 CONTINUE
   40 RETURN
      END

      PROGRAM MAIN
      CALL KERNEL
      END
