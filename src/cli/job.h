/* What the computing commands share: reading the options into a run, a potential and a set of points. */
#ifndef DBAR_CLI_JOB_H
#define DBAR_CLI_JOB_H

#include "cli/arguments.h"
#include "cli/monitor.h"
#include "output/file.h"

typedef struct job {
    const arguments *given;
    run work;
    monitor watcher;
    output_file record;
    dbar_potential *potential; /* on rank 0 */
    k_solver solver;
    double complex *list; /* of the points, if they are listed */
    point_set points;
    uint64_t shard[2];
    bool missed; /* some values missed the tolerance */
} job;

/* All are collective, and a failure is the same on every rank. */

/* Reads the solver's options, and claims the output unless this is a dry run. job_end follows in any case. */
dbar_code job_start(job *self, const arguments *given, team ranks);
void job_end(job *self);

/* KSET for a sweep, and otherwise ZSET. */
dbar_code job_read_points(job *self);

/* Resolves POTENTIAL on rank 0, and makes the solver. sigma is the default. */
dbar_code job_read_potential(job *self, double tol, int sigma);

/* Not collective. */
dbar_code read_disk_options(const arguments *given, dbar_potential_options *options, double *breaks);

/* Fills the recording's layout, identity and attributes from the solver's potential. A command adds its own
 * lines through `more`, which may be NULL. */
void job_describe(job *self, table_kind kind, const char *more);

#endif
