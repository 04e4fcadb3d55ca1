/* One box of a patch tree: the solves that it asks for, and the verdict on them. */
#ifndef DBAR_SWEEP_BOX_H
#define DBAR_SWEEP_BOX_H

#include "sweep/patch_tree.h"

/* The state of a new box: whether it has enough points to be worth a probe. */
void box_begin(const patch_tree *self, box *fresh);

/* How many solves its state calls for, and the key and the point of each. */
int box_solve_count(const patch_tree *self, const box *part);
void box_solve(const patch_tree *self, const box *part, int index, uint64_t *key, double complex *k);

/* Moves on from a probe. A box that becomes BOX_SPLIT has no children yet. */
void box_after_probe(const patch_tree *self, box *part, const int needed[2]);

/* Reads its solves from the store, and moves on. */
dbar_code box_judge(const patch_tree *self, box *part);

/* The interpolant of an accepted box; free() releases each array, on failure too. */
dbar_code box_load(const patch_tree *self, const box *part, patch_data *data);

/* The tail that a probe may have, on the unit disk. */
double box_probe_accuracy(const patch_tree *self, double sensitivity);

#endif
