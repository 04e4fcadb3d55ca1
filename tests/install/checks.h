/* Checks that are silent when they pass, so that any output of a passing program is the library's. */
#ifndef DBAR_TESTS_INSTALL_CHECKS_H
#define DBAR_TESTS_INSTALL_CHECKS_H

#include "dbar.h"

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))

_Noreturn void check_failed(const char *file, int line, const char *condition);

enum { MOST_POINTS = 16 };

typedef struct reference {
    char expression[128];
    size_t count;
    dbar_complex k[MOST_POINTS], R[MOST_POINTS];
} reference;

/* The rows of one case of values.csv with |k| <= kmax. It must be defocusing and of radius 1. */
reference reference_read(const char *path, const char *name, double kmax);

/* The plan meets tol, with an honest estimate, by the method asked for. */
void check_reflection(dbar_plan *plan, const reference *truth, double tol, dbar_method method);

/* The potential of the case "skew". It counts its calls in the int at data. */
int skew_potential(void *data, size_t count, const dbar_complex *z, dbar_complex *q);

/* A long call ends when the progress callback says so, and the plan is then as good as new. */
void check_stopping(dbar_code (*create)(const dbar_options *, dbar_plan **), const reference *truth);

#endif
