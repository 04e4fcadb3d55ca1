/* What the tests of the input layer share. */
#ifndef DBAR_TESTS_INPUT_SUPPORT_H
#define DBAR_TESTS_INPUT_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "base/numeric.h"
#include "potential/samples/samples.h"

typedef double complex (*plane_fn)(double complex z);

/* Fails the test, with the library's message, unless code is DBAR_OK. */
void assert_ok(dbar_code code);

/* Fails the test unless code is DBAR_ERROR_INPUT and the message holds these words. */
void assert_refused(dbar_code code, const char *words);

void assert_near(double complex actual, double complex expected, double tolerance);

/* A path in a folder that is removed at exit. It is valid until the next call. */
const char *scratch_path(const char *name);
const char *scratch_write(const char *name, const void *bytes, size_t size);

/* Neither real nor symmetric in any way, so a swap or a flip of the axes shows. */
double complex skew(double complex z);

/* Coordinate i of count on [-extent, extent]. */
double grid_coordinate(size_t i, size_t count, double extent);

/* Asserts that set holds skew on a rows x columns grid over [-extent, extent]^2, and frees it. */
void assert_skew_grid(samples *set, size_t rows, size_t columns, double extent, double tolerance);

/* The mean over the disk of |interpolant - f|, from a quadrature. *noise gets the stated bound on it. */
double interpolation_error(const samples *set, const samples_request *request, plane_fn f, double *noise);

#endif
