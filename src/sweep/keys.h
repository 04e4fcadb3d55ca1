/* The keys of saved solves. A key fixes its point, so saved work stays right whatever a later attempt
 * decides.
 *
 *     bits 63-53  the sweep, among those of one run
 *     bit  52     0: a point of the table, whose index follows
 *                 1: a point of a patch: 29 bits for the box, 4 + 4 for its nodes / 8, and 15 for the point
 */
#ifndef DBAR_SWEEP_KEYS_H
#define DBAR_SWEEP_KEYS_H

#include <stdint.h>

enum { KEY_SWEEPS = 1 << 11, KEY_BOXES = 1 << 29 };

static inline uint64_t key_of_point(int sweep, uint64_t index)
{
    return (uint64_t)sweep << 53 | index;
}

/* box is the place in a binary tree whose root is 1. A probe along one axis has 1 node on the other. */
static inline uint64_t key_of_node(int sweep, uint32_t box, const int nodes[2], int index)
{
    return key_of_point(sweep, (uint64_t)1 << 52 | (uint64_t)box << 23 | (nodes[0] / 8) << 19 |
                                   (nodes[1] / 8) << 15 | index);
}

#endif
