C     Total energy from fields that share a COMMON block. Each is a
C     power of two long, so all ten compete for the same cache set.
      SUBROUTINE ENERGY
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      PARAMETER (N = 65536)
      COMMON /FIELDS/ RHO(N), U(N), V(N), W(N), P(N), T(N),
     &                BX(N), BY(N), BZ(N), E(N)
      DO 10 I = 1, N
         E(I) = 0.5D0*RHO(I)*(U(I)**2 + V(I)**2 + W(I)**2)
     &        + 1.5D0*P(I) + T(I)
     &        + 0.5D0*(BX(I)**2 + BY(I)**2 + BZ(I)**2)
   10 CONTINUE
      END
