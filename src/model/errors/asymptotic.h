/* The error model: formulas for large |k|. */
#ifndef DBAR_MODEL_ERRORS_ASYMPTOTIC_H
#define DBAR_MODEL_ERRORS_ASYMPTOTIC_H

/* Empirical: no expansion is trusted below this |k|. */
static const double asymptotic_least_k = 32;

/* Derived: the remainder of two terms falls like |k|^(-7/2), and that of one like |k|^(-5/2). */
static const double two_term_decay = 3.5, one_term_decay = 2.5;

/* Empirical: a few samples of an oscillating remainder can miss its largest value by this factor. */
static const double calibration_margin = 2;

/* Derived: the phase 2|k|a has a relative error of this many roundings. */
static const double phase_roundings = 8;

#endif
