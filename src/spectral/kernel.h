/* The inner loops on one panel, once for each instruction set. panel.h describes the data. */
#ifndef DBAR_SPECTRAL_KERNEL_H
#define DBAR_SPECTRAL_KERNEL_H

#include <complex.h>
#include <stdbool.h>

#include "dbar.h"
#include "spectral/modal_series.h"

typedef struct panel panel;

/* Arrays by mode n, each pointing at n = 0 and aligned for vectors. */
typedef struct mode_arrays {
    double *re, *im; /* u on the circle between two panels: it enters one and is replaced by what leaves */
    double *power;   /* the panel's share of mean |u_n|^2 */
    double *tail;    /* sum |coefficient|^2 over the last PANEL_TAIL_DEGREES degrees */
} mode_arrays;

/* The largest size for solve_small, and the doubles of its scratch, which is aligned for vectors. */
enum { SMALL_SYSTEM_SIZE = 32, SMALL_SYSTEM_SCRATCH = 4 * SMALL_SYSTEM_SIZE * (SMALL_SYSTEM_SIZE + 1) };

/* The two halves of T: see `kernel`. */
typedef void multiply_fn(const panel *ring, const double *weight, const double *in, double *out,
                         double *scratch);
typedef void integrate_fn(const panel *ring, bool negative, double *field, const mode_arrays *modes,
                          double *scratch);

/* T in single precision. It works on a packed field, which holds the weight too and stands for both. */
typedef struct single_kernel {
    int lanes;
    void (*pack)(const panel *ring, const double *field, const double *weight, double *packed);
    /* y = keep * y + factor * the packed field. */
    void (*add)(const panel *ring, double keep, double *y, double factor, const double *packed);
    multiply_fn *multiply;
    integrate_fn *integrate;
} single_kernel;

/* scratch holds 2 * lanes * max(nphi, 2 * nr + 4) doubles. Output may overwrite input. */
typedef struct kernel {
    const char *name;
    int lanes;
    /* weight = r exp(-i phi) q exp(conj(kz) - kz) / nphi; the dual problem has q exp(...) conjugated. */
    void (*set_weight)(const panel *ring, double complex k, bool dual, double *weight, double *scratch);
    /* out = modes of weight * conj(in); in = NULL stands for 1. */
    multiply_fn *multiply;
    /* Replaces g by the solution of r u' - n u = g, for the modes n < 0 or for the modes n >= 0. */
    integrate_fn *integrate;
    /* Adds the harmonic function with modes n >= 0 given on |z| = outer, and n < 0 on |z| = inner. */
    void (*add_harmonic)(const panel *ring, const double *re, const double *im, double inner, double outer,
                         double *field);
    /* Returns (1/pi) int q exp(...) conj(field), and raises *peak to max |field|^2. */
    double complex (*integral_for_r)(const panel *ring, const double *weight, const double *field,
                                     double *peak, double *scratch);
    /* Returns (1/pi) int q exp(...) conj(field) dual, raises peak[0] to max |field dual|^2, and sets peak[1]
     * to that on the outermost circle. It takes twice the scratch. */
    double complex (*pair)(const panel *ring, const double *weight, const double *field, const double *dual,
                           double *peak, double *scratch);
    /* y = keep * y + factor * x, unless x is NULL; then returns mean conj(other) y, unless other is NULL. */
    double complex (*combine)(const panel *ring, double keep, double *y, double complex factor,
                              const double *x, const double *other);
    /* Sums a series at k, and at -conj(k) unless mirrored is NULL. scratch holds modal_scratch doubles. */
    void (*sum_modes)(const modal_series *series, size_t count, const double complex *k, const double *abs_k,
                      double complex *values, double complex *mirrored, double *scratch);
    /* Solves with a column-major matrix and with its transpose, in place. Returns false if it is singular. */
    bool (*solve_small)(int size, const double complex *matrix, double complex *plain,
                        double complex *transposed, double *scratch);
    const single_kernel *single; /* or NULL */
} kernel;

/* Kernel index of those that this processor can run, fastest first, or NULL. The last is plain C. */
const kernel *kernel_available(int index);

/* The fastest kernel, or the one that the environment variable DBAR_KERNEL names. */
dbar_code kernel_choose(const kernel **chosen);

#endif
