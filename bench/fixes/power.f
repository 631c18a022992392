C     A matrix times a vector, row by row, in old Fortran.
      SUBROUTINE KERNEL(N, A, X, Y)
      INTEGER N, I, J
      DOUBLE PRECISION A(N, N), X(N), Y(N)
      DO 20 I = 1, N
         Y(I) = 0
         DO 10 J = 1, N
            Y(I) = Y(I) + A(I, J) * X(J)
   10    CONTINUE
   20 CONTINUE
      END

      PROGRAM POWER
      INTEGER N, I, J, RUN
      PARAMETER (N = 2300)
      DOUBLE PRECISION A(N, N), X(N), Y(N)
      REAL START, FINISH
      DO 20 J = 1, N
         X(J) = 1
         DO 10 I = 1, N
            A(I, J) = MOD(I + 3 * J, 17) / (8D0 * N)
   10    CONTINUE
   20 CONTINUE
      CALL CPU_TIME(START)
      DO 30 RUN = 1, 8
         CALL KERNEL(N, A, X, Y)
         CALL KERNEL(N, A, Y, X)
   30 CONTINUE
      CALL CPU_TIME(FINISH)
      PRINT '(F9.6, A)', FINISH - START, ' seconds'
      PRINT '(Z16)', (X(I), I = 1, N, 5)
      END
