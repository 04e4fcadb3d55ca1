/* A potential as the user gave it, before it is resolved into a series. Lengths are in the user's units. */
#ifndef DBAR_POTENTIAL_SOURCE_H
#define DBAR_POTENTIAL_SOURCE_H

#include <complex.h>
#include <stdbool.h>

#include "dbar.h"

enum { SOURCE_MAX_BREAKS = 64 };

typedef struct source {
    /* Fills q at count points of the closed disk. It may yield NaN or infinity. */
    dbar_potential_fn sample;
    void (*destroy)(void *data); /* or NULL */
    void *data;
    /* Radii that the source itself declares as breaks, in any order; some may lie outside the disk. */
    double breaks[SOURCE_MAX_BREAKS];
    size_t break_count;
    /* A bound on the mean over the disk of |sample - true q|; 0 for a formula. */
    double noise;
    /* It may jump along curves other than the breaks, so a small feature can hide between nodes. */
    bool may_jump;
    /* Tells this source from others, the same on every machine; 0 if that cannot be done. */
    uint64_t digest;
} source;

#endif
