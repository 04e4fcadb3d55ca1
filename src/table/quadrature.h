/* Integrals over the points of a table. */
#ifndef DBAR_TABLE_QUADRATURE_H
#define DBAR_TABLE_QUADRATURE_H

#include "table/points.h"

/* The area that a point of a whole grid or polar grid stands for: the integral of a smooth f over the square
 * or the disk is the sum of f times this. */
double quadrature_weight(const point_set *points, uint64_t index);

#endif
