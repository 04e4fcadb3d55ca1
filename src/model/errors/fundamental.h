/* The error model: the fundamental solution. */
#ifndef DBAR_MODEL_ERRORS_FUNDAMENTAL_H
#define DBAR_MODEL_ERRORS_FUNDAMENTAL_H

/* Empirical: cancellation breaks 1e-12 at |k| = 5.1, and grows like exp(3.8 |k|), close to the
 * exp(4 |k|) of the sums' largest terms. No digit is left beyond rim_farthest. */
static const double rim_reach_at_12_digits = 5.1, rim_cancellation_rate = 3.8, rim_farthest = 12;

/* Empirical: margins on the first-order errors from the rim data and from truncating the sums; and the
 * roundings of each term. */
static const double rim_data_margin = 2, rim_truncation_margin = 2, rim_roundings = 4;

/* Derived: beyond the last mode the terms fall geometrically, by |k| over the mode. Where they do not yet
 * fall, no more than this many of them count before they do. */
static const double rim_most_terms = 100;

/* Budget: the share of the allowed error that truncating the sums may take. */
static const double rim_truncation_share = 0.25;

/* Empirical: the part of a column's spectral tails that reaches the rim, for each unit of mass. */
static const double tau_tail_gain = 0.05;

/* Empirical: the last step of refinement is about as large as the error that remains; the margin is 2. The
 * same margin goes on a field that is combined from the columns. */
static const double tau_refinement_margin = 2, tau_field_margin = 2;

/* Empirical: a relative residual above this means that the solver has stalled. */
static const double tau_largest_residual = 1e-13;

#endif
