/* released VALUES.csv TABLE.h5: a caller built against the headers of release 1.0.0, which uses all that
 * they declare. The table holds R of exp(-r^2) / 2. */
#include <complex.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "checks.h"
#include "dbar_mpi.h"

#ifdef DBAR_REPORT_INIT
#error "these are today's headers, not those in released/"
#endif

/* A library that wrote past a structure would change the guard, and one that read past it would find options
 * that it refuses, or pointers to nowhere. */
enum { GUARD_BYTES = 128, GUARD = 0xa5 };

#define GUARDED(type, name, ...)                                                                             \
    struct {                                                                                                 \
        type it;                                                                                             \
        unsigned char guard[GUARD_BYTES];                                                                    \
    } name = {__VA_ARGS__};                                                                                  \
    memset((name).guard, GUARD, GUARD_BYTES)

static bool intact(const unsigned char *guard)
{
    return guard[0] == GUARD && memcmp(guard, guard + 1, GUARD_BYTES - 1) == 0;
}

static int count_calls(void *calls, double fraction)
{
    CHECK(fraction >= 0 && fraction <= 1);
    ++*(int *)calls;
    return 0;
}

/* Takes over the potential. */
static dbar_plan *plan_for(dbar_potential *potential, double tol)
{
    GUARDED(dbar_options, options, DBAR_OPTIONS_INIT);
    dbar_plan *plan;
    options.it.tol = tol;
    CHECK(dbar_plan_create(potential, &options.it, &plan) == DBAR_OK && intact(options.guard));
    dbar_potential_destroy(potential);
    return plan;
}

static void check_potential(dbar_potential *potential, const reference *truth)
{
    CHECK(dbar_potential_radius(potential) == 1);
    dbar_plan *plan = plan_for(potential, 1e-10);
    check_reflection(plan, truth, 1e-10, DBAR_METHOD_AUTO);
    dbar_plan_destroy(plan);
}

static void check_smooth_sources(const reference *truth)
{
    enum { SIDE = 33 };
    static dbar_complex z[SIDE * SIDE], q[SIDE * SIDE];
    GUARDED(dbar_potential_options, disk, DBAR_POTENTIAL_OPTIONS_INIT);
    dbar_potential *potential;
    int calls = 0;
    CHECK(dbar_potential_from_expression(truth->expression, &disk.it, &potential) == DBAR_OK);
    check_potential(potential, truth);
    CHECK(dbar_potential_from_callback(skew_potential, &calls, &disk.it, &potential) == DBAR_OK && calls > 0);
    check_potential(potential, truth);

    for (int ix = 0; ix < SIDE; ix++)
        for (int iy = 0; iy < SIDE; iy++)
            z[ix * SIDE + iy] = 1.25 * (2.0 * (ix + I * iy) / (SIDE - 1) - 1 - I);
    skew_potential(&calls, (size_t)SIDE * SIDE, z, q);
    disk.it.extent = 1.25;
    disk.it.axes = DBAR_AXES_XY;
    CHECK(dbar_potential_from_samples(q, SIDE, SIDE, 0, &disk.it, &potential) == DBAR_OK);
    check_potential(potential, truth);
    CHECK(intact(disk.guard));
}

static void check_file_on_nodes(const reference *step)
{
    enum { NR = 6, NPHI = 8, NODES = 2 * NR * NPHI };
    typedef dbar_complex nodes[NODES];
    GUARDED(nodes, z, {0});
    GUARDED(dbar_potential_options, disk, DBAR_POTENTIAL_OPTIONS_INIT);
    disk.it.breaks = (const double[]){0.5};
    disk.it.break_count = 1;
    CHECK(dbar_polar_nodes(&disk.it, NR, NPHI, z.it) == DBAR_OK && intact(z.guard));
    FILE *file = fopen("step.csv", "w");
    CHECK(file);
    for (int i = 0; i < NODES; i++)
        fprintf(file, "%.17g,%.17g,%d\n", creal(z.it[i]), cimag(z.it[i]), cabs(z.it[i]) < 0.5 ? 2 : 1);
    CHECK(fclose(file) == 0);
    dbar_potential *potential;
    CHECK(dbar_potential_from_file("step.csv", &disk.it, &potential) == DBAR_OK && intact(disk.guard));
    check_potential(potential, step);
}

static dbar_complex sum_series(const dbar_ring *ring, const dbar_complex *c, dbar_complex z)
{
    double l = 2 * (cabs(z) - ring->inner) / (ring->outer - ring->inner) - 1;
    dbar_complex sum = 0;
    for (size_t m = 0; m < ring->modes; m++)
        for (size_t j = 0; j < ring->degrees; j++)
            sum += c[m * ring->degrees + j] * cos((double)j * acos(l)) *
                   cexp(I * ((double)m - 0.5 * (double)(ring->modes - 1)) * carg(z));
    return sum;
}

/* For q = 1 and k = 0, Phi1 = I0(r) / I0(1) and Phi2 = I1(r) exp(i phi) / I0(1). */
static void check_solution(const reference *disk)
{
    const double i0_at_1 = 1.2660658777520084, i0_at_half = 1.0634833707413236,
                 i1_at_half = 0.2578943053908963;
    dbar_potential *potential;
    dbar_solution *solution;
    dbar_complex k = 0, z = 0.5 * I, phi[2], psi[2];
    CHECK(dbar_potential_from_expression("1", NULL, &potential) == DBAR_OK);
    dbar_plan *plan = plan_for(potential, 1e-12);
    CHECK(dbar_solve(plan, &k, &solution) == DBAR_OK);
    CHECK(dbar_solution_phi(solution, 1, &z, phi, phi + 1) == DBAR_OK);
    CHECK(cabs(phi[0] - i0_at_half / i0_at_1) < 1e-12 && cabs(phi[1] - I * i1_at_half / i0_at_1) < 1e-12);
    dbar_solution_destroy(solution);

    k = disk->k[2];
    CHECK(k != 0 && dbar_solve(plan, &k, &solution) == DBAR_OK);
    GUARDED(dbar_value, value, {0});
    dbar_solution_value(solution, &value.it);
    CHECK(intact(value.guard) && cabs(value.it.value - disk->R[2]) <= value.it.error &&
          value.it.error < 1e-11);
    CHECK(value.it.status == DBAR_STATUS_OK && value.it.method == DBAR_METHOD_ITERATIVE &&
          isnan(value.it.condition));
    CHECK(dbar_solution_phi(solution, 1, &z, phi, phi + 1) == DBAR_OK);
    CHECK(dbar_solution_psi(solution, 1, &z, psi, psi + 1) == DBAR_OK);
    CHECK(cabs(psi[0] - cexp(k * z) * phi[0]) + cabs(psi[1] - cexp(conj(k * z)) * phi[1]) < 1e-14);

    GUARDED(dbar_ring, ring, {0});
    for (size_t i = 0; ring.it.outer <= cabs(z); i++)
        CHECK(i < dbar_solution_ring_count(solution) && dbar_solution_ring(solution, i, &ring.it) == DBAR_OK);
    CHECK(intact(ring.guard) && cabs(sum_series(&ring.it, ring.it.phi1, z) - phi[0]) < 1e-13 &&
          cabs(sum_series(&ring.it, ring.it.phi2, z) - phi[1]) < 1e-13);
    const double *residuals;
    size_t steps = dbar_solution_history(solution, &residuals);
    CHECK(steps > 1 && residuals[0] > 1e-6 && residuals[steps - 1] < 1e-12);
    dbar_solution_destroy(solution);
    dbar_plan_destroy(plan);
}

/* The focusing disk has an exceptional point at k = 0 when its height is a zero of J0. */
static void check_exceptional_point(void)
{
    GUARDED(dbar_potential_options, disk, DBAR_POTENTIAL_OPTIONS_INIT);
    GUARDED(dbar_value, point, {0});
    dbar_potential *potential;
    size_t count;
    disk.it.sigma = -1;
    disk.it.radius = 2;
    CHECK(dbar_potential_from_expression("2.404825557695773 / 2", &disk.it, &potential) == DBAR_OK);
    dbar_plan *plan = plan_for(potential, 1e-12);
    CHECK(dbar_exceptional_points(plan, 0.2, 1, &point.it, &count) == DBAR_OK && count == 1);
    CHECK(intact(point.guard) && cabs(point.it.value) <= point.it.error && point.it.error < 1e-9);
    dbar_plan_destroy(plan);
}

/* Takes over the potential. */
static void check_inverse(dbar_potential *potential, dbar_complex z, dbar_complex truth)
{
    GUARDED(dbar_value, q, {0});
    dbar_plan *plan = plan_for(potential, 1e-3);
    CHECK(dbar_invert(plan, 1, &z, &q.it) == DBAR_OK && intact(q.guard) && q.it.status == DBAR_STATUS_OK);
    CHECK(cabs(q.it.value - truth) <= q.it.error && q.it.error < 0.01 * cabs(truth));
    dbar_plan_destroy(plan);
}

/* A weak Gaussian is its own transform, and evolves as the linear equation has it. */
static void check_inverses(const char *table)
{
    enum { SIDE = 61 };
    static dbar_complex R[SIDE * SIDE];
    GUARDED(dbar_inverse_options, options, DBAR_INVERSE_OPTIONS_INIT);
    dbar_potential *potential;
    options.it.kcut = 4.25;
    CHECK(dbar_potential_from_table(table, &options.it, &potential) == DBAR_OK);
    CHECK(dbar_potential_radius(potential) == 4.25);
    check_inverse(potential, 0.5 * I, 0.5 * exp(-0.25));

    for (int iy = 0; iy < SIDE; iy++)
        for (int ix = 0; ix < SIDE; ix++)
            R[iy * SIDE + ix] = 1e-5 * exp(-pow(4.5 * cabs(2.0 * (ix + I * iy) / (SIDE - 1) - 1 - I), 2));
    options.it.time = 0.1;
    options.it.extent = 4.5;
    options.it.axes = DBAR_AXES_YX;
    options.it.sigma = 1;
    CHECK(dbar_potential_from_table_samples(R, SIDE, SIDE, &options.it, &potential) == DBAR_OK);
    check_inverse(potential, 0.5, 1e-5 * cexp(-0.25 / (1 + 0.4 * I)) / cabs(1 + 0.4 * I));
    CHECK(intact(options.guard));
}

static void check_options_with_mpi(const reference *truth)
{
    GUARDED(dbar_options, options, DBAR_OPTIONS_INIT);
    GUARDED(dbar_value, R, {0});
    dbar_potential *potential;
    dbar_plan *plan;
    int calls = 0;
    CHECK(dbar_potential_from_expression(truth->expression, NULL, &potential) == DBAR_OK);
    options.it.method = DBAR_METHOD_FUNDAMENTAL;
    CHECK(dbar_plan_create_mpi(MPI_COMM_WORLD, potential, &options.it, &plan) == DBAR_OK);
    check_reflection(plan, truth, options.it.tol, DBAR_METHOD_FUNDAMENTAL);
    dbar_plan_destroy(plan);

    options.it.method = DBAR_METHOD_ITERATIVE;
    options.it.interpolate = 0;
    options.it.nr = options.it.nphi = 8;
    options.it.progress = count_calls;
    options.it.progress_data = &calls;
    CHECK(dbar_plan_create_mpi(MPI_COMM_WORLD, potential, &options.it, &plan) == DBAR_OK);
    CHECK(dbar_reflection(plan, 1, &truth->k[2], &R.it) == DBAR_OK && intact(R.guard) && calls > 0);
    CHECK(R.it.status == DBAR_STATUS_UNRESOLVED && cabs(R.it.value - truth->R[2]) <= R.it.error &&
          R.it.error < 1);
    dbar_plan_destroy(plan);

    options.it.ranks_per_k = 2;
    CHECK(dbar_plan_create_mpi(MPI_COMM_SELF, potential, &options.it, &plan) == DBAR_ERROR_INPUT);
    CHECK(strstr(dbar_last_error(), "rank") && intact(options.guard));
    dbar_potential_destroy(potential);
}

int main(int count, char **words)
{
    CHECK(count == 3);
    CHECK(strncmp(dbar_version(), "1.", 2) == 0);
    CHECK(strcmp(dbar_status_name(DBAR_STATUS_TRUNCATED), "truncated") == 0);
    CHECK(strcmp(dbar_method_name(DBAR_METHOD_INTERPOLATED), "interpolated") == 0);
    reference skew = reference_read(words[1], "skew", 1.2), step = reference_read(words[1], "step", 10),
              disk = reference_read(words[1], "disk", 1);
    check_smooth_sources(&skew);
    check_file_on_nodes(&step);
    check_solution(&disk);
    check_exceptional_point();
    check_inverses(words[2]);
    MPI_Init(NULL, NULL);
    check_options_with_mpi(&skew);
    return MPI_Finalize();
}
