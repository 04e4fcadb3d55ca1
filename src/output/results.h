/* The three kinds of output, each from a solver into a file that has been opened, or into its dry run. All
 * are collective. */
#ifndef DBAR_OUTPUT_RESULTS_H
#define DBAR_OUTPUT_RESULTS_H

#include "output/file.h"

dbar_code write_table(output_file *file, k_solver *solver, const dbar_points *points);
dbar_code write_solution(output_file *file, k_solver *solver, double complex k, const dbar_points *z);
dbar_code write_evolution(output_file *file, const k_solver *solver, const dbar_evolution *request,
                          const dbar_points *z);

#endif
