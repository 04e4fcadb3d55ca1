/* The paper's checks of the fundamental solution for q = 1, on however many ranks run this. */
#include "distributed/fundamental.h"
#include "unit.h"

static double bessel_i(int n, double r)
{
    double term = 1, sum = 0;
    for (int j = 1; j <= n; j++)
        term *= r / (2 * j);
    for (int m = 1; m < 20; m++) {
        sum += term;
        term *= r * r / (4.0 * m * (m + n));
    }
    return sum;
}

/* With a_n(1) = 1, psi1 = I_n(r) exp(i n phi) / I_n(1) and psi2 = I_(n+1)(r) exp(i (n+1) phi) / I_n(1). With
 * b_n(1) = 1 they are exchanged and conjugated. */
static double column_error(const fundamental *basis, int index)
{
    int n = index % basis->rim.modes, mirrored = index >= basis->rim.modes;
    double complex inward[2 * RIM_MAX_MODES] = {0};
    series psi[2] = {{0}};
    double error = 0;
    inward[index] = 1;
    assert_int_equal(fundamental_combine(basis, inward, psi), DBAR_OK);
    for (int which = 0; which < 2; which++) {
        for (int i = 0; i <= 20; i++) {
            int order = n + (which != mirrored);
            double complex z = i / 20.0 * cexp(I * i), value;
            double complex exact =
                bessel_i(order, i / 20.0) / bessel_i(n, 1) * cexp((mirrored ? -I : I) * order * i);
            assert_int_equal(series_ring_evaluate(psi[which].ring, 1, &z, &value), DBAR_OK);
            error = worse(error, cabs(value - exact));
        }
        series_free(&psi[which]);
    }
    return error;
}

/* The largest error among the first `modes` solutions of either kind. */
static double largest_error(int nr, int nphi, int modes, dbar_factor kind)
{
    team ranks = team_from_comm(MPI_COMM_WORLD);
    dbar_potential *disk = potential_of("1");
    fundamental_request request = {1, 1e-12, nr, nphi, 1e9, kind, .keep_basis = true};
    fundamental *basis;
    double error = 0;
    assert_int_equal(fundamental_create(&ranks, disk, &request, &basis), DBAR_OK);
    assert_int_equal(basis->rim.modes, nphi / 2);
    for (int n = 0; ranks.rank == 0 && n < modes; n++)
        error = worse(error, worse(column_error(basis, n), column_error(basis, basis->rim.modes + n)));
    team_broadcast(&ranks, 0, &error, sizeof error);
    fundamental_destroy(basis);
    dbar_potential_destroy(disk);
    team_free(&ranks);
    return error;
}

static void sparse_solve_matches_bessel_functions(void **state)
{
    (void)state;
    assert_at_most(largest_error(32, 64, 32, DBAR_FACTOR_SPARSE), 1e-13);
}

static void dense_solve_matches_bessel_functions(void **state)
{
    (void)state;
    assert_at_most(largest_error(20, 16, 8, DBAR_FACTOR_DENSE), 1e-13);
}

/* Algebraic convergence would gain less with each step of four; this gains more. */
static void error_falls_exponentially_in_nr(void **state)
{
    (void)state;
    double before = largest_error(12, 64, 32, DBAR_FACTOR_SPARSE), gain = 10;
    assert_true(before > 1e-4);
    for (int nr = 16; nr <= 28; nr += 4) {
        double error = largest_error(nr, 64, 32, DBAR_FACTOR_SPARSE);
        assert_at_most(gain * error, before);
        gain = before / error;
        before = error;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(sparse_solve_matches_bessel_functions),
                                       cmocka_unit_test(dense_solve_matches_bessel_functions),
                                       cmocka_unit_test(error_falls_exponentially_in_nr)};
    MPI_Init(NULL, NULL);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
