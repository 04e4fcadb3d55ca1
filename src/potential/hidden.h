/* Looking between the nodes of a ring, for what its spectrum cannot show. */
#ifndef DBAR_POTENTIAL_HIDDEN_H
#define DBAR_POTENTIAL_HIDDEN_H

#include "potential/attempt.h"

/* Features that are narrower than the spacing of the nodes. */
typedef struct hidden_part {
    double mass, peak; /* the mean of |Q - series| on them over the disk, and its largest value */
    double angle;      /* that the cell with the most of it spans */
    bool is_ring;      /* there it goes on along the circle, so more radii would show it */
} hidden_part;

/* Compares a cut series with q at scattered points, where an aliased mode shows, and at both edges, where a
 * jump can hide beyond the last node. What it finds undoes a direction, and adds to the unseen error. */
dbar_code hidden_check_series(sampler *work, attempt *trial);

/* Looks wherever the formula allows for a narrow feature. If the ring is smooth, its cut series stands for
 * what the nodes have seen. Otherwise only what stands out from the nearest nodes counts. */
dbar_code hidden_find(sampler *work, const attempt *trial, bool smooth, hidden_part *found);

#endif
