#include "cli/job.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "cli/units.h"
#include "cli/values.h"
#include "output/merge.h"
#include "text/number.h"
#include "text/points_file.h"

static dbar_code read_settings(const arguments *given, settings *choices, double *max_time)
{
    const char *methods[DBAR_METHOD_INTERPOLATED + 1] = {0};
    int method = DBAR_METHOD_AUTO, factoring = FACTOR_AUTO;
    for (int i = 0; i < DBAR_METHOD_INTERPOLATED; i++)
        methods[i] = dbar_method_name(i);
    *choices =
        (settings){1e-12, .interpolate = !given->value[OPTION_NO_INTERPOLATE], .arguments = given->petsc};
    TRY(value_real(given, OPTION_TOL, &choices->tol));
    TRY(value_choice(given, OPTION_METHOD, methods, &method));
    TRY(value_choice(given, OPTION_FACTOR, (const char *[]){"auto", "sparse", "dense", NULL}, &factoring));
    TRY(value_count(given, OPTION_NR, INT32_MAX, &choices->nr));
    TRY(value_count(given, OPTION_NPHI, INT32_MAX, &choices->nphi));
    TRY(value_count(given, OPTION_RANKS_PER_K, INT32_MAX, &choices->ranks_per_k));
    TRY(value_bytes(given, OPTION_MEMORY, &choices->memory));
    choices->method = (dbar_method)method;
    choices->factoring = (factor_kind)factoring;
    return value_seconds(given, OPTION_MAX_TIME, max_time);
}

dbar_code job_start(job *self, const arguments *given, team ranks)
{
    *self = (job){given, .work.ranks = ranks, .shard = {0, 1}};
    self->record =
        (output_file){&self->work, given->value[OPTION_FORCE], given->value[OPTION_RESUME], .held.lock = -1};
    settings choices;
    double max_time = INFINITY;
    TRY(read_settings(given, &choices, &max_time));
    TRY(run_start(&self->work, ranks, &choices));
    monitor_start(&self->watcher, &self->work, max_time, given->value[OPTION_QUIET]);
    attributes_set_text(&self->record.facts, "command_line", given->line);
    if (given->value[OPTION_DRY_RUN] || given->action == COMMAND_EXCEPTIONAL)
        return DBAR_OK;
    if (!given->value[OPTION_OUTPUT])
        return FAIL(DBAR_ERROR_INPUT, "no output was named; add -o OUT.h5");
    return output_open(&self->record, given->value[OPTION_OUTPUT]);
}

void job_end(job *self)
{
    monitor_clear(&self->watcher);
    output_close(&self->record);
    solver_destroy(&self->solver);
    dbar_potential_destroy(self->potential);
    free(self->list);
    run_end(&self->work);
}

static dbar_code read_line(const arguments *given, point_set *points)
{
    const char *text = given->value[OPTION_LINE], *second = strchr(text, ':'), *third = strrchr(text, ':');
    double complex from, to;
    uint64_t count;
    if (second == third || !number_parse_complex(text, second - text, &from) ||
        !number_parse_complex(second + 1, third - second - 1, &to) ||
        !parse_count(third + 1, strlen(third + 1), &count))
        return value_refuse(given, OPTION_LINE, "A:B:N, such as 0:3+4i:100");
    return points_line(from, to, count, points);
}

/* Rank 0 alone reads the file, which may be a pipe. */
static dbar_code read_list_file(job *self, const char *path, size_t *count)
{
    const team *ranks = &self->work.ranks;
    TRY(team_agree(ranks, ranks->rank == 0 ? points_file_read(path, &self->list, count) : DBAR_OK));
    team_broadcast(ranks, 0, count, sizeof *count);
    if (ranks->rank > 0)
        self->list = malloc(*count * sizeof *self->list);
    TRY(team_agree(ranks, self->list ? DBAR_OK : FAIL_MEMORY()));
    team_broadcast(ranks, 0, self->list, *count * sizeof *self->list);
    return DBAR_OK;
}

static dbar_code read_plane(const arguments *given, option extent_option, point_set *points)
{
    double extent = 0;
    int side = 0;
    uint64_t shape[2];
    if (!given->value[extent_option])
        return FAIL(DBAR_ERROR_INPUT, "a grid needs its extent; add %s %s",
                    option_formats[extent_option].name, option_formats[extent_option].argument);
    TRY(value_positive(given, extent_option, &extent));
    if (given->value[OPTION_POLAR]) {
        TRY(value_pair(given, OPTION_POLAR, "xX", shape));
        return points_polar(shape[0], shape[1], extent, points);
    }
    TRY(value_count(given, OPTION_GRID, POINTS_MAX_SIDE, &side));
    return points_grid(side, extent, points);
}

static dbar_code read_shard(job *self)
{
    TRY(value_pair(self->given, OPTION_SHARD, "/", self->shard));
    if (self->shard[1] < 1 || self->shard[1] > MAX_SHARDS || self->shard[0] > self->shard[1])
        return value_refuse(self->given, OPTION_SHARD, "I/N with I from 0 to N, and N from 1 to 100000");
    self->shard[0] %= self->shard[1]; /* so that arrays may count from 0 or from 1 */
    points_keep_shard(&self->points, self->shard[0], self->shard[1]);
    return DBAR_OK;
}

dbar_code job_read_points(job *self)
{
    const arguments *given = self->given;
    bool in_k = given->action == COMMAND_SWEEP;
    option list = in_k ? OPTION_K : OPTION_Z, file = in_k ? OPTION_K_FILE : OPTION_Z_FILE;
    option extent = in_k ? OPTION_KMAX : OPTION_ZMAX,
           forms[] = {OPTION_GRID, OPTION_POLAR, OPTION_LINE, list, file};
    int chosen = 0;
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        chosen += given->value[forms[i]] != NULL;
    if (chosen != 1)
        return FAIL(DBAR_ERROR_INPUT,
                    "%s; give one of --grid N or --polar NRxNT with %s, --line A:B:N, %s LIST and %s FILE",
                    chosen ? "the points are given in more than one way" : "no points were given",
                    option_formats[extent].name, option_formats[list].name, option_formats[file].name);
    size_t count = 0;
    if (given->value[OPTION_GRID] || given->value[OPTION_POLAR]) {
        TRY(read_plane(given, extent, &self->points));
    } else if (given->value[extent]) {
        return FAIL(DBAR_ERROR_INPUT, "%s goes only with --grid or --polar; leave it out",
                    option_formats[extent].name);
    } else if (given->value[OPTION_LINE]) {
        TRY(read_line(given, &self->points));
    } else {
        TRY(given->value[file] ? read_list_file(self, given->value[file], &count)
                               : value_complex_list(given, list, &self->list, &count));
        TRY(points_list(self->list, count, &self->points));
    }
    return read_shard(self);
}

dbar_code read_disk_options(const arguments *given, dbar_potential_options *options, double *breaks)
{
    double sigma = options->sigma;
    int axes = -1;
    if (given->value[OPTION_RADIUS] && strcmp(given->value[OPTION_RADIUS], "auto") == 0)
        options->radius = DBAR_RADIUS_AUTO;
    else
        TRY(value_positive(given, OPTION_RADIUS, &options->radius));
    TRY(value_real(given, OPTION_SIGMA, &sigma));
    if (given->value[OPTION_SIGMA] && fabs(sigma) != 1)
        return value_refuse(given, OPTION_SIGMA, "1 (defocusing) or -1 (focusing)");
    TRY(value_real_list(given, OPTION_BREAKS, SOURCE_MAX_BREAKS, breaks, &options->break_count));
    TRY(value_positive(given, OPTION_EXTENT, &options->extent));
    TRY(value_choice(given, OPTION_AXES, (const char *[]){"yx", "xy", "polar", NULL}, &axes));
    options->sigma = (int)sigma;
    options->breaks = breaks;
    options->axes = DBAR_AXES_YX + axes;
    return DBAR_OK;
}

dbar_code job_read_potential(job *self, double tol, int sigma)
{
    const char *expression = self->given->value[OPTION_Q], *file = self->given->value[OPTION_Q_FILE];
    dbar_potential_options options = DBAR_POTENTIAL_OPTIONS_INIT;
    double breaks[SOURCE_MAX_BREAKS];
    options.radius_tol = tol;
    options.sigma = sigma;
    if (!expression == !file)
        return FAIL(DBAR_ERROR_INPUT,
                    "give the potential in one way: --q EXPR, such as --q '1 + 0.5*z', or --q-file FILE");
    if (expression && (self->given->value[OPTION_AXES] || self->given->value[OPTION_EXTENT]))
        return FAIL(DBAR_ERROR_INPUT, "--axes and --extent describe samples; they go only with --q-file");
    TRY(read_disk_options(self->given, &options, breaks));
    dbar_code code = DBAR_OK;
    if (self->work.ranks.rank == 0)
        code = expression ? dbar_potential_from_expression(expression, &options, &self->potential)
                          : dbar_potential_from_file(file, &options, &self->potential);
    TRY(team_agree(&self->work.ranks, code));
    return solver_create(&self->work, self->potential, tol, &self->solver);
}

static const char *symmetry_of(const potential_facts *facts)
{
    return facts->radial ? (facts->real ? "radial real" : "radial complex")
           : facts->real ? "real"
                         : "complex";
}

static void identify(job *self, const char *more)
{
    const potential_facts *facts = &self->solver.potential->facts;
    const settings *choices = &self->work.choices;
    const char *expression = self->given->value[OPTION_Q];
    identity *id = &self->record.id;
    char text[256] = "";
    /* Neither blanks nor the name of a file make another potential. */
    for (size_t length = 0; expression && *expression && length < 100; expression++)
        if ((unsigned char)*expression > ' ' && (unsigned char)*expression < 127)
            text[length++] = *expression;
    identity_add(id, "command", "%s", command_formats[self->given->action].name);
    identity_add(id, "potential", "%s (digest %016" PRIx64 ")", *text ? text : "samples", facts->digest);
    identity_add(id, "radius", "%s", shortest(facts->radius).text);
    identity_add(id, "sigma", "%d", facts->sigma);
    identity_add(id, "breaks", "%zu (digest %016" PRIx64 ")", facts->break_count,
                 hash_bytes(0, facts->breaks, facts->break_count * sizeof *facts->breaks));
    identity_add(id, "symmetry", "%s", symmetry_of(facts));
    points_describe(&self->points, text, sizeof text);
    identity_add(id, "points", "%s", text);
    identity_add(id, "tolerance", "%s", shortest(choices->tol).text);
    identity_add(id, "method", "%s with nr %d and nphi %d", dbar_method_name((int)choices->method),
                 choices->nr, choices->nphi);
    identity_add(id, "times, cut or k", "%s", more ? more : "none");
    identity_add(id, "shard", "%" PRIu64 "/%" PRIu64, self->shard[0], self->shard[1]);
}

void job_describe(job *self, table_kind kind, const char *more)
{
    const potential_facts *facts = &self->solver.potential->facts;
    const arguments *given = self->given;
    attributes *list = &self->record.facts;
    table_layout_init(&self->record.layout, kind, &self->points, facts->sigma);
    identify(self, more);
    attributes_set_number(list, "sigma", ATTRIBUTE_INTEGER, facts->sigma);
    attributes_set_number(list, "tolerance", ATTRIBUTE_REAL, self->work.choices.tol);
    attributes_set_text(list, "method", dbar_method_name((int)self->work.choices.method));
    attributes_set_number(list, "radius", ATTRIBUTE_REAL, facts->radius);
    attributes_set_text(list, "potential",
                        given->value[OPTION_Q]        ? given->value[OPTION_Q]
                        : given->value[OPTION_Q_FILE] ? given->value[OPTION_Q_FILE]
                                                      : given->files[0]);
    if (given->value[OPTION_SHARD])
        attributes_set_array(list, "shard", ATTRIBUTE_INTEGER,
                             (double[]){(double)self->shard[0], (double)self->shard[1]}, 2);
    if (facts->table.present)
        return;
    if (facts->break_count > 0)
        attributes_set_array(list, "breaks", ATTRIBUTE_REAL, facts->breaks, facts->break_count);
    attributes_set_text(list, "symmetry", symmetry_of(facts));
    attributes_set_number(list, "potential_energy", ATTRIBUTE_REAL, potential_energy(facts));
    attributes_set_number(list, "potential_mass", ATTRIBUTE_REAL, M_PI * facts->mass * facts->radius);
    attributes_set_number(list, "potential_error", ATTRIBUTE_REAL, M_PI * facts->error * facts->radius);
}
