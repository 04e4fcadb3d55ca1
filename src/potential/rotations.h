/* The symmetries of R on a circle |k| = constant that follow from those of q.
 *
 * The transform commutes with rotations, reflections, conjugation and constant phases, so R has every
 * symmetry of its first order, the Fourier transform. And it is a sum of odd products q conj(q) q ..., so if
 * q's modes differ by multiples of a number, R has no others. */
#ifndef DBAR_POTENTIAL_ROTATIONS_H
#define DBAR_POTENTIAL_ROTATIONS_H

#include <complex.h>
#include <stdbool.h>

#include "dbar.h"

/* R(angle -+ theta) = phase R(theta), or phase conj(R(theta)). */
typedef struct angular_symmetry {
    bool reflects, conjugates;
    double angle;
    double complex phase;
} angular_symmetry;

typedef struct rotation_structure {
    int lowest, highest; /* the modes exp(i n theta) that R has to first order */
    int order;           /* all of R's modes are lowest plus multiples of this; 0 if it has only that one */
    int count;
    angular_symmetry symmetry[3];
    double defect; /* mean |the part of q that was left out to get all this| */
} rotation_structure;

/* Reads it off a series, with a defect of at most accuracy. It is the operation of potential.h for rings. */
dbar_code series_rotation_structure(const void *function, double accuracy, rotation_structure *found);

#endif
