/* Annuli in k on which R is a Chebyshev series in |k| times a Fourier series in the angle.
 *
 * An annulus is made where that is cheaper than its points and than boxes. It is first probed along one ray
 * and around a few circles, to measure the nodes that it needs; it never gets fewer than q's size and modes
 * call for. It is then solved at the nodes and at check points, and kept only if its tails and its checks
 * meet the tolerance. Otherwise it grows, or is halved. */
#ifndef DBAR_SWEEP_ANNULI_H
#define DBAR_SWEEP_ANNULI_H

#include "sweep/polar_cover.h"

/* Collective. Covers what it can of the points that no patch holds yet. */
dbar_code annuli_build(polar_cover *cover);

/* On rank 0: the same from guesses, with patches that have no data. */
dbar_code annuli_predict(polar_cover *cover, solve_visitor visit, void *data);

/* On rank 0: the seconds that the points from low to high would take, by annuli or else one by one. */
double annuli_seconds(const polar_cover *cover, double low, double high);

#endif
