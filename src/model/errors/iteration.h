/* The error model: the iterative method. */
#ifndef DBAR_MODEL_ERRORS_ITERATION_H
#define DBAR_MODEL_ERRORS_ITERATION_H

#include <float.h>
#include <math.h>

/* ---- The grid -------------------------------------------------------------------------------------- */

/* Empirical: the tails of a panel count at least this share of its outer radius, however small q is on it,
 * since the Cauchy transform carries its errors to where q is large. */
static const double least_panel_share = 0.25;

/* Empirical: the part of Phi2's tail that reaches R through the quadrature alone. */
static const double quadrature_gain = 0.05;

/* Empirical: a lost Chebyshev term leaves up to 2 / nr of itself in R. The margin is 8. */
static const double radial_tail_gain = 16;

/* Empirical: a lost Fourier mode meets only the dual's own tail, and leaves up to 40 times that tail's
 * relative size in R. The margin is 25; the floor covers tails that rounding hides. */
static const double angular_tail_gain = 1e3, least_angular_gain = 3e-3;

/* Empirical: the largest value of a field's tail, over its root mean square. */
static const double field_tail_gain = 8;

/* Empirical: Fourier modes of p may fold this far past the highest, since they still land far from those that
 * make R. Beyond that they count in full, as lost_and_folded. */
static const double folding_room = 1.3;

/* Empirical: max |Phi2| over its root mean square. It is sqrt(2) for a linear function, and more where q is
 * concentrated; the sensitivity then rests on max |Phi1|, which grows with it. */
static const double second_field_peak = 2;

/* Derived: mode n grows like r^n, so at a panel's edge it is sqrt(n) times its root mean square. Half of the
 * highest mode stands for the tail, whose margin is field_tail_gain. */
static inline double edge_mode_gain(int nphi)
{
    return sqrt(nphi / 4.0);
}

/* Budget: the grid gets the blame only if its tails are so many times the rounding, which makes tails too,
 * and this share of the allowed error. */
static const double tails_of_rounding = 10, unresolved_share = 0.5;

/* Budget: a value from a fixed grid is given this many times its distance from a resolved one, which leaves
 * room for interpolating it; but only below this condition. */
static const double comparison_margin = 2, largest_compared_condition = 10;

/* ---- Errors in q ----------------------------------------------------------------------------------- */

/* Empirical: the largest |Phi Phi'| anywhere, over the largest at the nodes. Outside the disk both are
 * analytic, so it is no larger there than on the rim. */
static const double product_margin = 1.25;

/* Empirical: an error of q at w moves Phi at z through Green's function, which is the Cauchy kernel times at
 * most |Phi(z)| |Phi'(w)|, or the condition; and it acts on Phi(w). */
static inline double field_amplification(double peak, double product, double condition)
{
    return fmax(1, peak) * fmax(product, condition);
}

/* Budget: the share of the allowed error for the outskirts of q that a solve leaves out. They may take twice
 * that if the solution is sensitive, and hold at most the second share of the scale of the promise. */
static const double outskirts_share = 0.25, faint_outskirts = 0.05;

/* Derived: the amplitude of int J_n(x) x dx exceeds its limit by (1 - n^2/x^2)^(-3/4), at most this for
 * x > 2n. */
static const double outskirts_margin = 1.25;

/* ---- Stopping -------------------------------------------------------------------------------------- */

/* Budget: the share of the allowed error that stopping may take, and of that, the dual problem. */
static const double stopping_share = 0.6, dual_stopping_share = 0.1;

/* Empirical: a residual rho leaves (2/pi) int p conj(rho) (Phi1' - 1) in R, at most max |q| |rho| |Phi1' -
 * 1|. The margin of 4 is for the dual Phi1' being further from 1 than Phi1 is. */
static const double residual_to_r = 4;

/* Empirical: a field's largest error over the residual's root mean square, for each unit of mass and of Phi1.
 */
static const double residual_to_field = 20;

/* Empirical: T smooths the residual up to this much less than it did the Krylov basis, or the series' terms.
 */
static const double krylov_roughness = 16, series_roughness = 4;

/* Empirical: those two hold while the problem is of first order: rms |Phi1 - 1| and max |q| |T| below these.
 */
static const double first_order_deviation = 0.1, first_order_smoothing = 0.5;

/* Empirical: a residual is noise below these shares of one product's rounding: in the first cycle, whose
 * right-hand side is exact; at a restart, where it is computed; and within a later cycle. A restart that
 * gains less than a factor of 2 within `stalled_noise` roundings has stalled. */
static const double first_cycle_floor = 0.25, restart_floor = 0.5, later_cycle_floor = 0.03,
                    stalled_noise = 1e3;

/* Empirical: the error of R from applying T^2 in single precision to a term of size 1, and then to the later
 * terms. A relative error in p times the term reaches R through p and the dual Phi2, which is about as large
 * as T 1. One in T of the term, of the size `smoothing`, meets p and the quadrature. Over 330 solves of 16
 * potentials the margin was at least 12. */
static inline double single_rounding(double peak, double smoothing)
{
    const double roundings = 2;
    return roundings * FLT_EPSILON * peak * smoothing;
}

/* Budget: the share of the stopping error that this may take. Beyond the peak, sums of squares may overflow.
 */
static const double single_share = 0.25, largest_single_peak = 1e8;

/* ---- Rounding -------------------------------------------------------------------------------------- */

/* Empirical: the relative noise in the spectrum of T f, which is taken off its tails. */
static inline double spectral_noise(double mass)
{
    const double from_transforms = 2, for_each_mass = 0.5;
    return DBL_EPSILON * (from_transforms + for_each_mass * mass);
}

/* Empirical: the rounding error of R, where the dual problem is not solved. `peaks` is max |Phi1|^2, and
 * deviation is rms |Phi1 - 1|. The transforms spread the rounding of the largest value everywhere, which is
 * what the last term says.
 */
static inline double iteration_rounding(double mass, double strength, double deviation, double peaks)
{
    const double quadrature = 6, first_product = 3, each_strength = 0.5, strong_from = 30;
    const double coherent = 2, coherent_until = 100, incoherent = 0.25;
    double products = first_product + strength * fmax(each_strength, strength / strong_from);
    return DBL_EPSILON * ((quadrature + products * fmin(1, 2 * deviation)) * mass +
                          fmin(1, mass) * (coherent * fmin(peaks, coherent_until) + incoherent * peaks));
}

/* Empirical: the same where the dual problem is solved and has corrected the value. Relative errors at each
 * point reach R through the quadrature, by `size`, the root mean square of Phi, and through the equations, by
 * `local`, the mean of |q Phi Phi'|. Only what the transforms spread meets the product of the peaks. */
static inline double paired_rounding(double mass, double size, double local, double peaks)
{
    const double quadrature = 6, equations = 2, spread = 0.1;
    return DBL_EPSILON * (quadrature * mass * size + equations * local + spread * fmin(1, mass) * peaks);
}

/* Budget: a correction below this share of the rounding of `peaks` is mostly rounding itself. */
static const double correction_noise = 0.02;

/* Empirical: the rounding error of a field, anywhere. `peaks` is max |Phi1| times the dual's. */
static inline double field_rounding(double mass, double peaks)
{
    const double roundings = 16;
    return DBL_EPSILON * roundings * (2 + mass) * peaks;
}

/* Empirical: twice the difference of the primal and the dual value exceeds the error of either, unless they
 * agree by chance, or because a symmetry of q gives both the same roundings; paired_rounding covers those. */
static const double dual_mismatch_gain = 2;

/* Empirical: a defocusing |R| stays below this many masses, which bounds the error of a value that has no
 * digit. A focusing one has no bound, so there this only adds to the estimate. */
static const double largest_r_over_mass = 4;

#endif
