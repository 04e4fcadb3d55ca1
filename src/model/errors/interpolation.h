/* The error model: interpolation in k. */
#ifndef DBAR_MODEL_ERRORS_INTERPOLATION_H
#define DBAR_MODEL_ERRORS_INTERPOLATION_H

/* Empirical: the nodes' errors reach the interpolant times at most the Lebesgue constant, 4 on a line, if
 * they all conspire. Their estimates are well above them, and the checks would show such a pattern. */
static const double node_error_gain = 3;

/* Derived: with that gain, the nodes take half of the tolerance. */
static const double node_tolerance_divisor = 6;

/* Empirical: the largest miss over a patch, over the largest at its check points. */
static const double check_margin = 3;

/* Budget: shares of the allowed error. Nodes that take more than the first are useless. A probe's tail may
 * take the second on a line and the third in the plane. An axis grows if its tail takes more than the fourth.
 */
static const double spoilt_node_share = 0.8, line_probe_share = 0.3, plane_probe_share = 0.05,
                    growing_tail_share = 0.1;

/* Derived: the first order of R has no frequency above 2, so nodes pi/2 apart would determine it. A peak that
 * hid between nodes this far apart, along both axes, would have to fall tenfold faster than such a function
 * can; and what does show at the nodes spoils the tails. Sparser nodes prove nothing, however quiet they are.
 */
static const double widest_node_gap = 2.5;

/* Budget: shares of the allowed error for the part of q that breaks a symmetry, for a probe's angular tail,
 * and for the modes and terms that evaluation leaves out. */
static const double asymmetry_share = 0.01, angular_probe_share = 0.1, dropped_terms_share = 0.03;

/* Derived: a point lies on a ray if rounding its two coordinates and the ray's angle explains the distance.
 */
static const double same_ray_roundings = 4;

/* ---- Waves: table/waves.h ------------------------------------------------------------------------- */

/* Empirical: no waves are fitted below this |k|. */
static const double least_wave_start = 25;

/* Empirical: the sizes of the terms. Each further pair of factors of q brings five powers of |k|^(-1/2), and
 * this gain. Each power brings the root of a scale: the first of these, plus the second times mean |q|^2 for
 * the phase that q adds, plus the third over the least distance between two of its circles. Sizes that are
 * too small show in the fit's norm, so these decide the number of nodes and not the honesty of the bound. */
enum { wave_order_powers = 5 };
static const double wave_order_gain = 0.02;
static const double least_wave_scale = 2.4, wave_scale_of_intensity = 0.25, wave_scale_of_gap = 0.3;

/* Budget: the start lies at least this many scales out, so that the powers fall by a factor of 2. */
static const double least_start_in_scales = 4.5;

/* Budget: a term is in the model if it exceeds this share of the noise, which is this share of the allowed
 * error; the design aims at the third. With rounding above the fourth there is no room for extrapolating. */
static const double least_wave_term = 0.3, wave_noise_share = 0.005, wave_design_share = 0.16,
                    largest_wave_noise_share = 0.06;

/* Empirical: the fit sees only the part of |c| that its nodes determine. The whole is taken to be this many
 * times as large, and never less than the second. */
static const double wave_norm_margin = 2, least_wave_norm = 0.5;

/* Empirical: the model is right for the first order of R if its norm is below this. */
static const double largest_first_order_norm = 2;

/* Empirical: between the rays an error is this many times larger, as it varies slowly with the angle. */
static const double between_rays_margin = 1.3;

/* Derived: far out T^2 is small, so a condition above this means that the start is too early. */
static const double largest_wave_condition = 2;

/* Derived: the bound has the factor t^3, so it peaks within a few times the farthest node and falls from
 * there on. It is sampled out to this many times as far. */
static const double wave_bound_falls_from = 256;

#endif
