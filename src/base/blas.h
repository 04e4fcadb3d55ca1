/* Matrix products through the Fortran BLAS, which every implementation has. Matrices are column-major,
 * and the result, rows x columns, is packed. */
#ifndef DBAR_BASE_BLAS_H
#define DBAR_BASE_BLAS_H

#include <complex.h>
#include <stddef.h>

void dgemm_(const char *, const char *, const int *, const int *, const int *, const double *, const double *,
            const int *, const double *, const int *, const double *, double *, const int *, size_t, size_t);
void zgemm_(const char *, const char *, const int *, const int *, const int *, const double complex *,
            const double complex *, const int *, const double complex *, const int *, const double complex *,
            double complex *, const int *, size_t, size_t);

double ddot_(const int *, const double *, const int *, const double *, const int *);
void daxpy_(const int *, const double *, const double *, const int *, double *, const int *);

static inline double blas_dot(int count, const double *a, const double *b)
{
    const int one = 1;
    return ddot_(&count, a, &one, b, &one);
}

/* y += factor * x */
static inline void blas_add_multiple(int count, double factor, const double *x, double *y)
{
    const int one = 1;
    daxpy_(&count, &factor, x, &one, y, &one);
}

static inline void blas_real_product(int rows, int columns, int inner, const double *a, int a_stride,
                                     const double *b, int b_stride, double *result)
{
    const double one = 1, zero = 0;
    dgemm_("N", "N", &rows, &columns, &inner, &one, a, &a_stride, b, &b_stride, &zero, result, &rows, 1, 1);
}

/* result += a b^T, where a and b are packed and have `inner` columns. */
static inline void blas_real_add_outer(int rows, int columns, int inner, const double *a, const double *b,
                                       double *result)
{
    const double one = 1;
    dgemm_("N", "T", &rows, &columns, &inner, &one, a, &rows, b, &columns, &one, result, &rows, 1, 1);
}

static inline void blas_complex_product(const char *a_form, const char *b_form, int rows, int columns,
                                        int inner, const double complex *a, int a_stride,
                                        const double complex *b, int b_stride, double complex *result)
{
    const double complex one = 1, zero = 0;
    zgemm_(a_form, b_form, &rows, &columns, &inner, &one, a, &a_stride, b, &b_stride, &zero, result, &rows, 1,
           1);
}

#endif
