C     Implicit types, COMMON, labelled loops and a negative step.
      SUBROUTINE KERNEL
      IMPLICIT DOUBLE PRECISION (D)
      PARAMETER (NX = 310, NY = 2*NX + 290)
      COMPLEX*16 Z
      INTEGER*2 MASK
      COMMON /WORK/ D(NX,NY), Z(NY), R(0:NX,NY), MASK(NX,NY), LAST
      DO 20 I = LAST, 1, -3
         DO 10 J = 1, NY
            IF (J .LT. I) GO TO 10
            D(I,J) = R(I-1,J)
     $             + MASK(I,J)
   10    CONTINUE
   20 Z(I) = Z(I) + D(I,1)
      END

      PROGRAM MAIN
      PARAMETER (NX = 310, NY = 910)
      REAL*8 D
      COMPLEX*16 Z
      INTEGER*2 MASK
      COMMON /WORK/ D(NX,NY), Z(NY), R(0:NX,NY), MASK(NX,NY), LAST
      LAST = NX - 10
      CALL KERNEL
      END
