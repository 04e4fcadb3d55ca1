/* How near k is to an exceptional point, where A = 1 - sigma T^2 is singular. R itself cannot tell: the
 * right-hand side may miss the null vector. So these start Arnoldi's process from a generic vector. */
#ifndef DBAR_POLAR_CONDITION_H
#define DBAR_POLAR_CONDITION_H

#include "polar/workspace.h"

/* 1 / (the smallest singular value of A), from below, and at least 1. */
dbar_code condition_estimate(workspace *space, double complex k, double *condition);

/* The modulus of A's eigenvalue nearest to zero, to full accuracy, on a grid `finer` times the predicted
 * one. Its square is smooth near an exceptional point. */
dbar_code condition_eigenvalue(workspace *space, double complex k, double finer, double *modulus);

#endif
