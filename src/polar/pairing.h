/* What a solution and its dual say together.
 *
 * To first order, a residual rho = 1 - (1 - sigma T^2) Phi1 leaves (2/pi) int p conj(rho) Phi1' in sigma R,
 * where primes mark the dual problem. An error d in q moves R by at most the mean of
 * |d| (|Phi1 Phi1'| + |Phi2 Phi2'|). A strong q makes Phi and Phi' large on opposite sides of the disk, so
 * that product stays small however large each of them is. */
#ifndef DBAR_POLAR_PAIRING_H
#define DBAR_POLAR_PAIRING_H

#include "polar/workspace.h"

/* One of the two problems. Sizes are root mean squares. */
typedef struct paired_solution {
    double complex value;      /* sigma R from this solution alone */
    double complex correction; /* what its residual has left out of that */
    double peak;               /* max |Phi1| */
    double deviation, size;    /* of Phi1 - 1, and of both fields */
} paired_solution;

typedef struct pairing {
    paired_solution primal, dual;
    double product, rim_product; /* max |Phi1 Phi1'| + max |Phi2 Phi2'|, on the disk and on its rim */
    double gain;                 /* of R, from a relative change of q that is the same everywhere */
} pairing;

/* Takes Phi1 from VECTOR_SOLUTION and Phi1' from VECTOR_DUAL. It overwrites the Krylov basis, and leaves the
 * weight of the primal problem. */
dbar_code pairing_measure(workspace *space, double complex k, pairing *found);

#endif
