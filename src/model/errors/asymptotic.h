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

/* Derived: far out, the higher orders multiply q by a phase of at most |W| / 2|k|, and |W| = |C |q|^2| is at
 * most 2 max |q| rms |q|. R differs from the Fourier transform by that share of its envelope. The margin is
 * for the slope of the phase, which acts on the next term of a singularity's tail. */
static inline double first_order_share(double peak, double rms, double abs_k)
{
    const double margin = 1.5;
    return margin * peak * rms / abs_k;
}

/* ---- Where R lives: potential/spectrum.h ---------------------------------------------------------- */

/* Derived: the transform of a function on the unit disk has no frequency above 2, so a peak of it falls by no
 * more than cos(2 d) over a distance d, and one that matters, of a smooth packet, far less. The scan takes
 * this step times the width of the narrowest peak. */
static const double spectrum_step = 1.5;

/* Empirical: the largest value between the samples of the scan, over the largest of them, together with what
 * the phase adds to a tail, which is less than the tail itself. */
static const double spectrum_margin = 3;

/* Empirical: the scan's rounding, in units of the transform's largest value. */
static const double spectrum_roundings = 2;

/* Derived: with the jumps of q and its slope taken off, a singularity's tail falls like |k|^(-7/2), or by 11
 * as |k| doubles. What falls several times faster has a peak behind it, or is too smooth to reach far. */
static const double steepest_tail_fall = 48;

/* Empirical: the phase that spreads the spectrum is right far from it, with a gain of 1. This gain keeps the
 * bound beyond |k| = max |q|, twice as far as a semiclassical R reaches. */
static const double spreading_gain = 2;

/* Budget: the share of the allowed error below which the spectrum counts as empty. */
static const double empty_spectrum_share = 0.1;

#endif
