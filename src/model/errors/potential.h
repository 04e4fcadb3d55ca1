/* The error model: resolving q. */
#ifndef DBAR_MODEL_ERRORS_POTENTIAL_H
#define DBAR_MODEL_ERRORS_POTENTIAL_H

/* Empirical: evaluating an expression loses this many units in the last place, in the root mean square. */
static const double evaluation_roundings = 4;

/* Derived: a root mean square in Chebyshev's weight bounds the mean modulus over a ring within a factor of
 * sqrt(2), here rounded up. */
static const double tail_to_mean = 1.5;

/* Derived: what lies beyond the sampling grid is both lost and folded onto the terms that are kept. */
static const double lost_and_folded = 2;

/* Budget: between the nodes a series may miss q by this many times its tails before it counts as aliased. */
static const double aliasing_threshold = 8;

/* Budget: a flat tail below this share of max |q| is the noise of evaluating q, and no grid removes it. */
static const double noise_plateau = 1e-13;

#endif
