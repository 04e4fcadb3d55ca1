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

#endif
