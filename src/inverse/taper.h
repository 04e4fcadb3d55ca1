/* A smooth cut in k: 1 up to |k| = flat, 0 from the end on, and the integral of Kaiser's window between.
 *
 * Kaiser's window is nearly the best against waves above some frequency. For t != 0 the slowest wave speeds
 * up with |k|, from its stationary point on. So the window is laid out in that wave's phase, (|k| -
 * stationary)^2.
 */
#ifndef DBAR_INVERSE_TAPER_H
#define DBAR_INVERSE_TAPER_H

enum { TAPER_TERMS = 64 };

/* Plain data. */
typedef struct taper {
    double flat, end, beta;
    double stationary;              /* or negative for a window in |k| itself */
    double series[TAPER_TERMS / 2]; /* the coefficients of T_1, T_3, ... */
} taper;

taper taper_create(double flat, double end, double stationary, double beta);

/* The same window, stretched. */
taper taper_scaled(const taper *self, double factor);

double taper_weight(const taper *self, double abs_k);

#endif
