/* Arnoldi's process for A = 1 - sigma T^2 on the grid in use, with the least-squares problem of GMRES.
 * The inner product is the mean over the disk. */
#ifndef DBAR_POLAR_ARNOLDI_H
#define DBAR_POLAR_ARNOLDI_H

#include "polar/workspace.h"

/* What one application of T^2 noticed. Index 0 is for T f, the second field, and 1 for T^2 f. */
typedef struct product_reading {
    double norm[2];
    panel_reading panel[2][GRID_MAX_PANELS];
} product_reading;

typedef struct arnoldi {
    int steps;
    /* Basis vector j is scale[j] times what is stored, which saves a pass over memory. */
    double scale[MAX_KRYLOV + 1];
    double complex hessenberg[MAX_KRYLOV][MAX_KRYLOV + 1]; /* of A, a column in each row */
    double complex triangle[MAX_KRYLOV][MAX_KRYLOV + 1];   /* the same after the rotations */
    double complex cosine[MAX_KRYLOV], rotated[MAX_KRYLOV + 1];
    double sine[MAX_KRYLOV];
    double largest; /* entry of the Hessenberg matrix */
} arnoldi;

/* out = T^2 in, where in = NULL stands for 1. */
dbar_code arnoldi_product(workspace *space, const double *in, double *out, product_reading *reading);

/* The same in single precision, in place; see grid_pack. */
dbar_code arnoldi_product_packed(workspace *space, double *packed, product_reading *reading);

/* Starts from the residual sign * VECTOR_BASIS, whose norm is given. */
void arnoldi_start(workspace *space, double sign, double norm);

/* Adds a basis vector. The reading is that of the last one, normalised. */
dbar_code arnoldi_step(workspace *space, product_reading *reading);

double arnoldi_residual(const arnoldi *state);

/* The steps coordinates of the correction that GMRES makes. */
void arnoldi_correction(const arnoldi *state, double complex *coordinates);

/* Adds the steps + 1 coordinates of its residual: a further Picard step, at no cost. */
void arnoldi_add_residual(const arnoldi *state, double complex *coordinates);

/* min |A v| over the unit vectors of the Krylov space, which falls towards A's smallest singular value. */
double arnoldi_smallest_singular_value(const arnoldi *state);

/* The modulus of the Ritz value nearest to zero. */
dbar_code arnoldi_smallest_eigenvalue(const arnoldi *state, double *modulus);

#endif
