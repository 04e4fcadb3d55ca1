/* The kernel that solves a small dense system, where LAPACK spends more time on its calls than on arithmetic.
 */
#ifndef DBAR_SPECTRAL_KERNEL_SMALL_SYSTEM_H
#define DBAR_SPECTRAL_KERNEL_SMALL_SYSTEM_H

#include "spectral/kernel.h"
#include "spectral/kernel/elementary.h"

enum { MOST_VECTORS = SMALL_SYSTEM_SIZE / LANES };

/* Columns are whole vectors. After elimination, upper holds U without its diagonal, and lower L likewise. */
typedef struct small_system {
    int size, vectors;
    lanes upper[SMALL_SYSTEM_SIZE * MOST_VECTORS], lower[SMALL_SYSTEM_SIZE * MOST_VECTORS];
    double complex reciprocal[SMALL_SYSTEM_SIZE]; /* of the diagonal */
    int pivot[SMALL_SYSTEM_SIZE];
} small_system;

INLINE double *part_at(lanes *column, int row)
{
    return (double *)column + (size_t)row / LANES * 2 * LANES + (size_t)row % LANES;
}

INLINE double complex entry_of(lanes *column, int row)
{
    return CMPLX(part_at(column, row)[0], part_at(column, row)[LANES]);
}

INLINE void set_entry(lanes *column, int row, double complex value)
{
    part_at(column, row)[0] = creal(value);
    part_at(column, row)[LANES] = cimag(value);
}

INLINE void swap_entries(lanes *column, int row, int other)
{
    double complex kept = entry_of(column, row);
    set_entry(column, row, entry_of(column, other));
    set_entry(column, other, kept);
}

INLINE double complex product_of(double complex a, double complex b)
{
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b), creal(a) * cimag(b) + cimag(a) * creal(b));
}

INLINE void subtract_multiple(lanes *target, double complex factor, const lanes *column, int first, int end)
{
    lanes f = spread(factor);
    for (int v = first; v < end; v++) {
        real_lanes re = target[v].re - f.re * column[v].re, im = target[v].im - f.re * column[v].im;
        target[v].re = re + f.im * column[v].im;
        target[v].im = im - f.im * column[v].re;
    }
}

INLINE double complex dot_of(const lanes *a, const lanes *b, int first, int end)
{
    lanes sum = spread(0);
    for (int v = first; v < end; v++)
        sum = plus(sum, times(a[v], b[v]));
    return CMPLX(sum_of(sum.re), sum_of(sum.im));
}

INLINE void load_column(const small_system *self, const double complex *values, lanes *column)
{
    column[self->vectors - 1] = spread(0);
    for (int row = 0; row < self->size; row++)
        set_entry(column, row, values[row]);
}

/* Gauss with partial pivoting. */
static bool eliminate(small_system *self)
{
    int size = self->size, vectors = self->vectors;
    for (int j = 0; j < size; j++) {
        lanes *column = self->upper + (size_t)j * vectors, *lower = self->lower + (size_t)j * vectors;
        int pivot = j;
        double largest = abs_squared(entry_of(column, j));
        for (int row = j + 1; row < size; row++) {
            double power = abs_squared(entry_of(column, row));
            pivot = power > largest ? row : pivot;
            largest = MAX(power, largest);
        }
        if (!(largest > 0))
            return false;
        for (int other = 0; pivot != j && other < size; other++)
            swap_entries((other < j ? self->lower : self->upper) + (size_t)other * vectors, j, pivot);
        self->pivot[j] = pivot;
        self->reciprocal[j] = conj(entry_of(column, j)) * (1 / largest);
        for (int v = j / LANES; v < vectors; v++) {
            real_lanes row = counting_from(v * LANES - j), none = broadcast(0), all = broadcast(1);
            real_lanes below = all - larger(all - larger(row, none), none),
                       above = all - larger(all - larger(-row, none), none);
            lower[v] = scaled(below, times(column[v], spread(self->reciprocal[j])));
            column[v] = scaled(above, column[v]);
        }
        for (lanes *later = column + vectors; later < self->upper + (size_t)size * vectors; later += vectors)
            subtract_multiple(later, entry_of(later, j), lower, j / LANES, vectors);
    }
    return true;
}

static bool solve_small(int size, const double complex *matrix, double complex *plain,
                        double complex *transposed, double *scratch)
{
    small_system *self = (small_system *)scratch;
    lanes first[MOST_VECTORS], second[MOST_VECTORS];
    size_t vectors = (size + LANES - 1) / LANES;
    self->size = size;
    self->vectors = (int)vectors;
    for (size_t j = 0; j < (size_t)size; j++)
        load_column(self, matrix + j * size, self->upper + j * vectors);
    if (!eliminate(self))
        return false;
    load_column(self, plain, first);
    for (size_t v = 0; v < vectors; v++)
        second[v] = spread(0);
    for (int j = 0; j < size; j++)
        swap_entries(first, j, self->pivot[j]);
    for (int j = 0; j < size; j++) {
        subtract_multiple(first, entry_of(first, j), self->lower + j * vectors, j / LANES, (int)vectors);
        set_entry(second, j,
                  product_of(transposed[j] - dot_of(self->upper + j * vectors, second, 0, j / LANES + 1),
                             self->reciprocal[j]));
    }
    for (int j = size - 1; j >= 0; j--) {
        plain[j] = product_of(entry_of(first, j), self->reciprocal[j]);
        subtract_multiple(first, plain[j], self->upper + j * vectors, 0, j / LANES + 1);
        transposed[j] =
            entry_of(second, j) - dot_of(self->lower + j * vectors, second, j / LANES, (int)vectors);
        set_entry(second, j, transposed[j]);
    }
    for (int j = size - 1; j >= 0; j--) {
        double complex kept = transposed[j];
        transposed[j] = transposed[self->pivot[j]];
        transposed[self->pivot[j]] = kept;
    }
    return true;
}

_Static_assert(sizeof(small_system) <= SMALL_SYSTEM_SCRATCH * sizeof(double), "the scratch holds a system");

#endif
