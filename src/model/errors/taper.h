/* The error model: the inverse under a taper in k. inverse/taper_loss.h has the arguments. */
#ifndef DBAR_MODEL_ERRORS_TAPER_H
#define DBAR_MODEL_ERRORS_TAPER_H

/* Budget: the shares of the tolerance for what the taper loses, and for the errors of R under it. */
static const double taper_share = 0.5, tapered_scattering_share = 0.02;

/* Empirical: below this tolerance, rounding leaves polar patches no room. */
static const double least_cover_tolerance = 4e-14;

/* Budget: a taper is compared with one that ends this many times further out. */
static const double reference_taper_ratio = 1.1;

/* Derived: beside a jump J, the two differ by J log(ratio) / pi, of which the nearest cell shows two thirds,
 * and the error is up to J / 2. Anywhere else the difference is at least the error. */
static const double taper_difference_margin = 32;

/* Derived: Kaiser's window with the parameter beta lets through exp(-beta) of a wave that turns by more than
 * 2 beta across it. The margin is for waves whose frequency is not quite that of their slowest direction. */
static const double taper_phase_for_each_beta = 2.2;

/* Budget: beta is the logarithm of this times max |q| over the allowed loss, within these limits. */
static const double taper_leak_margin = 10, least_taper_beta = 6, largest_taper_beta = 36;

/* Budget: the flat part reaches at least the first share of the end and at most the second, so that the
 * products of two waves, which oscillate slowly, cancel under the taper too. */
static const double least_flat_share = 0.2, largest_flat_share = 0.8;

/* Derived: a stationary point at k gives |R| / 4|t|, there are up to four, and a caustic raises them by
 * (|k| radius)^(1/4). No more can be lost than the jumps themselves, which are sqrt(pi / radius) times
 * |R| |k|^(3/2), and double at a focus. */
static const double stationary_waves_gain = 1, largest_wave_loss = 4;

/* Empirical: the second order of the lost tail, at t = 0 and otherwise, over the integrals in
 * inverse/taper_loss.c. Against q itself at t = 0, and against wider tapers otherwise, errors were at most a
 * tenth of the estimates, for polynomials of strength up to 5 on a disk and on rings. */
static const double still_tail_gain = 2, moving_tail_gain = 0.125;

/* Derived: the terms in (stationary k / k)^2 are summed as a geometric series up to this ratio. */
static const double largest_stationary_ratio = 0.9;

/* Empirical: the margin on the difference between two estimates of the amplitude of |R|^2 beyond the data. */
static const double tail_amplitude_margin = 3;

/* Empirical: a table's singular circles are where its highest frequencies exceed this share of their peak. */
static const double singular_share = 0.02;

/* Empirical: shells of |R| that fall more slowly than this power of |k| are worth a trial of a taper. */
static const double fastest_tapered_decay = 4;

#endif
