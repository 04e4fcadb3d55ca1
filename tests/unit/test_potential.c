/* Resolving a potential: its integrals, its symmetries, and what it refuses. */
#include <string.h>

#include "unit.h"

static potential_facts facts_of(const char *expression)
{
    dbar_potential *potential = potential_of(expression);
    potential_facts facts = potential->facts;
    dbar_potential_destroy(potential);
    return facts;
}

static void energy_matches_closed_forms(void **state)
{
    (void)state;
    const struct {
        const char *q;
        double energy;
    } cases[] = {{"1 + z", 1.5 * M_PI},
                 {"r < 0.5 ? 2 : 1", 1.75 * M_PI},
                 {"sqrt(1 - r^2)", 0.5 * M_PI},
                 {"exp(40i * x)", M_PI}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        potential_facts facts = facts_of(cases[i].q);
        assert_at_most(fabs(potential_energy(&facts) - cases[i].energy), 2e-14);
        assert_at_most(facts.error, 2e-14);
    }
}

static void symmetry_is_found_only_where_it_holds(void **state)
{
    (void)state;
    const struct {
        const char *q;
        bool radial, real;
    } cases[] = {{"exp(-x^2 - y^2)", true, true}, {"i * z * conj(z)", true, false},
                 {"z + conj(z)", false, true},    {"1 + 1e-13 * x", false, true},
                 {"x + 1e-13i", false, false},    {"1 + 1e-9 * z^300", false, false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        potential_facts facts = facts_of(cases[i].q);
        assert_int_equal(facts.radial, cases[i].radial);
        assert_int_equal(facts.real, cases[i].real);
    }
}

/* On the first grid, of 512 angles, this looks radial. */
static void aliased_mode_is_not_missed(void **state)
{
    (void)state;
    potential_facts facts = facts_of("1 + r^2 * cos(512 * phi)");
    assert_false(facts.radial);
    assert_at_most(fabs(potential_energy(&facts) - M_PI * 7 / 6), 1e-12);
}

static int step_at(void *edge, size_t count, const double complex *z, double complex *q)
{
    for (size_t i = 0; i < count; i++)
        q[i] = cabs(z[i]) < *(double *)edge ? 2 : 1;
    return 0;
}

/* The last two lie nearer to the rim and to the first cut than any node does. */
static void undeclared_break_is_found(void **state)
{
    (void)state;
    double edges[] = {0.3137, 1 - 1e-7, 0.5 + 1e-8};
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        dbar_potential *potential;
        assert_int_equal(dbar_potential_from_callback(step_at, &edges[i], NULL, &potential), DBAR_OK);
        assert_at_most(fabs(potential->facts.mass - 1 - edges[i] * edges[i]), potential->facts.error + 1e-14);
        assert_at_most(potential->facts.error, 1e-11);
        dbar_potential_destroy(potential);
    }
}

static void unbounded_potentials_are_refused(void **state)
{
    (void)state;
    const char *infinite[] = {
        "1/r", "log(r)", "1/(1 - r)", "1/(x - 0.3)", "1/(z - 0.41i)", "log(abs(z - 0.3))", "tan(2*r)"};
    for (size_t i = 0; i < COUNT_OF(infinite); i++) {
        dbar_potential *potential;
        assert_int_equal(dbar_potential_from_expression(infinite[i], NULL, &potential), DBAR_ERROR_INPUT);
        assert_non_null(strstr(dbar_last_error(), "infinite"));
    }
    assert_at_most(fabs(facts_of("1 - r^0.2").mass - 1.0 / 11), 1e-14);
    assert_at_most(fabs(facts_of("sin(r)/r").mass - 2 * (1 - cos(1))), 1e-15);
}

static int gaussian_at(void *centre, size_t count, const double complex *z, double complex *q)
{
    for (size_t i = 0; i < count; i++)
        q[i] = exp(-abs_squared(z[i] - *(double complex *)centre));
    return 0;
}

static void far_callback_is_moved(void **state)
{
    (void)state;
    double complex centres[] = {CMPLX(-41.3, 27.9), 2};
    dbar_potential_options options = DBAR_POTENTIAL_OPTIONS_INIT;
    options.radius = DBAR_RADIUS_AUTO;
    for (int near = 0; near < 2; near++) {
        dbar_potential *potential;
        assert_int_equal(dbar_potential_from_callback(gaussian_at, &centres[near], &options, &potential),
                         DBAR_OK);
        assert_at_most(cabs(potential->facts.centre - (near ? 0 : centres[0])), near ? 0 : 0.5);
        assert_at_most(potential->facts.radius, 8);
        assert_at_most(fabs(potential_energy(&potential->facts) - M_PI / 2), 1e-13);
        assert_non_null(strstr(dbar_potential_notes(potential), "the radius chosen"));
        dbar_potential_destroy(potential);
    }
}

static void share_of_a_rough_error_grows_with_k(void **state)
{
    (void)state;
    potential_facts facts = facts_of("exp(-abs(z - 0.5))");
    assert_at_most(potential_error_share(&facts, 0), 1e-3);
    for (int k = 0; k < 2000; k++)
        assert_at_most(potential_error_share(&facts, k), potential_error_share(&facts, k + 1));
    assert_at_most(fabs(potential_error_share(&facts, INFINITY) - 1), 0);
    facts.table.present = true;
    assert_at_most(fabs(potential_error_share(&facts, 0) - 1), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(energy_matches_closed_forms),
                                       cmocka_unit_test(symmetry_is_found_only_where_it_holds),
                                       cmocka_unit_test(aliased_mode_is_not_missed),
                                       cmocka_unit_test(far_callback_is_moved),
                                       cmocka_unit_test(share_of_a_rough_error_grows_with_k),
                                       cmocka_unit_test(undeclared_break_is_found),
                                       cmocka_unit_test(unbounded_potentials_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
