#include "potential/expression/expression.h"
#include "support.h"

static double complex value_at(const char *text, double complex z)
{
    source q;
    assert_ok(expression_source(text, &q));
    double complex value;
    assert_int_equal(q.sample(q.data, 1, &z, &value), 0);
    q.destroy(q.data);
    return value;
}

static void values_match_c(void **state)
{
    (void)state;
    const double x = -0.3, y = 0.4, r = 0.5;
    const double complex z = x + y * I;
    const struct {
        const char *text;
        double complex value;
    } cases[] = {
        {"-x^2", -x * x},
        {"2^3^2", 512},
        {"2.^(-x.^2)", pow(2, -x * x)},
        {"(2.^-x).^2", pow(4, -x)},
        {"2.^-x.*x.^2", pow(2, -x) * x * x},
        {"2.**3.**2", 512},
        {"1.5-100", -98.5},
        {"2**-r", pow(2, -r)},
        {"1 - 2 - x", -1 - x},
        {"8/4/y", 2 / y},
        {"2i*z + 3j + i", 2 * I * z + 4 * I},
        {"z^-3", 1 / (z * z * z)},
        {"z^1.5", cpow(z, 1.5)},
        {"x^101", pow(x, 101)},
        {"phi", atan2(y, x)},
        {"arg(conj(z))", -atan2(y, x)},
        {"pi*e", M_PI * M_E},
        {"re(z)*im(z)/abs(z)", x * y / r},
        {"sech(z)", 1 / ccosh(z)},
        {"tanh(x) + tan(z)", tanh(x) + ctan(z)},
        {"sin(z)*cos(x) + sinh(y)*cosh(z)", csin(z) * cos(x) + sinh(y) * ccosh(z)},
        {"asin(x) + acos(z) + atan(y)", asin(x) + cacos(z) + atan(y)},
        {"asinh(x) + acosh(y) + atanh(z)", asinh(x) + cacosh(y) + catanh(z)},
        {"log10(z) + log2(y)", clog(z) / log(10) + log2(y)},
        {"exp(z)", cexp(z)},
        {"min(x, y, -1) + max(x, y)", y - 1},
        {"atan2(x, y)", atan2(x, y)},
        {"sign(x) + sign(z)", z / r - 1},
        {"1.5D+01 .* .5", 7.5},
        {"x < 0 && y > 0", 1},
        {"x > 0 || !(y != y)", 1},
        {"x > 0 ? 1 : y > 0 ? 2 : 3", 2},
        {"0.3 < r < 0.6", 1},
        {"0.6 < r < 0.7", 0},
        {"0 < 0.2 < r < 0.4", 0},
        {"z*conj(z) < 0.3", 1},
        /* Real arithmetic and principal values. */
        {"exp(-1/(x-x))", 0},
        {"exp(-2*(1/(x-x))^2)", 0},
        {"(x-x)^2", 0},
        {"(z-z)^(1+i)", 0},
        {"sech(1000*r*4)", 0},
        {"sech(4000*z)", 0},
        {"sqrt(conj(x))", I * sqrt(-x)},
        {"log(-y)", log(y) + M_PI * I},
        {"(-y)^0.25", pow(y, 0.25) * cexp(I * M_PI / 4)},
        {"r < 1 ? 2 : 0/0", 2},
        {"r > 1 && sqrt(r - 1) > 0", 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_near(value_at(cases[i].text, z), cases[i].value, 1e-15 * cabs(cases[i].value));
}

static void long_arrays_match_c(void **state)
{
    (void)state;
    enum { COUNT = 1001 };
    double complex z[COUNT], q[COUNT];
    for (int i = 0; i < COUNT; i++)
        z[i] = (double)i / COUNT * cexp(I * i);
    source formula;
    assert_ok(expression_source("1 + 0.5*z + 0.25*i*conj(z)^2 - 0.5*r^2", &formula));
    formula.sample(formula.data, COUNT, z, q);
    formula.destroy(formula.data);
    for (int i = 0; i < COUNT; i++)
        assert_near(q[i], skew(z[i]), 1e-15);
}

static void complex_numbers_have_no_order(void **state)
{
    (void)state;
    const char *texts[] = {"2*z > 0", "2*z > 0 ? 1 : 2", "!(2*z > 0)", "max(2*z, 0)", "2*z > 0 && r < 9"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_true(isnan(creal(value_at(texts[i], 1 + I))));
}

static void breaks_are_found(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double breaks[3];
        bool may_jump;
    } cases[] = {
        {"r < 0.5 ? 2 : 1", {0.5}, false},
        {"1/4 >= abs(z)", {0.25}, false},
        {"r^2 < 0.25", {0.5}, false},
        {"x^2 + y*y < 0.09", {0.3}, false},
        {"sqrt(x^2 + y^2) > pi/4", {M_PI / 4}, false},
        {"z*conj(z) < 4", {2}, false},
        {"2*r < 1 || r == 0.5", {0.5}, false},
        {"abs(r - 0.5) < 0.1", {0.4, 0.6}, false},
        {"(r - 0.5)^2 < 0.01", {0.4, 0.6}, false},
        {"0.3 < r < 0.6", {0.3, 0.6}, false},
        {"abs(r - 0.2)*(r < 0.7)", {0.2, 0.7}, false},
        {"max(0, 1 - 4*r^2)", {0.5}, false},
        {"sign(r - 0.1)", {0.1}, false},
        {"r > -1", {0}, false},
        {"r*cos(phi) + arg(z) + atan2(y, x)", {0}, false},
        {"abs(z - 0.3)^2", {0}, false},
        {"x > 0", {0}, true},
        {"abs(z - 0.3) < 0.1", {0}, true},
        {"x^2 + 2*y^2 < 1", {0}, true},
        {"phi < 1 && r < 0.5", {0.5}, true},
        {"sign(y)", {0}, true},
        {"arg(z - 0.2)", {0}, true},
        {"sin(9*r) > 0", {0}, true},
        {"max(0, x)", {0}, true},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        source q;
        assert_ok(expression_source(cases[i].text, &q));
        q.destroy(q.data);
        size_t count = 0;
        for (; cases[i].breaks[count] > 0; count++) {
            double distance = INFINITY;
            for (size_t j = 0; j < q.break_count; j++)
                distance = fmin(distance, fabs(q.breaks[j] - cases[i].breaks[count]));
            assert_near(distance, 0, 1e-15);
        }
        if (q.break_count != count || q.may_jump != cases[i].may_jump)
            fail_msg("%s: %zu breaks, may_jump %d", cases[i].text, q.break_count, q.may_jump);
    }
}

static void mistakes_are_named(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {" ", "empty"},
        {"1 + * 2", "position 5"},
        {"(1 + x", "')' is missing"},
        {"x)", "has no '('"},
        {"2x", "as in 2*x"},
        {"x(1 + y)", "as in 2*x"},
        {"sine(x)", "did you mean 'sin'"},
        {"ln(r)", "did you mean 'log'"},
        {"gamma(x)", "the names are x y z r phi"},
        {"sin x", "write sin(...)"},
        {"sin(x, y)", "one argument"},
        {"atan2(x)", "two arguments"},
        {"0,5", "with a point"},
        {"r < 1 ? 2", "':' is missing"},
        {"z < 1", "no order"},
        {"x < 2i", "no order"},
        {"x == y == 1", "cannot be chained"},
        {"!r < 1", "write !(a < b)"},
        {"1e999", "too large"},
        {"r = 1", "compare with =="},
        {"x + \x1b[2J", "('?[2J')"},
    };
    source q;
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refused(expression_source(cases[i][0], &q), cases[i][1]);
}

/* The text is valid until the next call. */
static const char *repeated(const char *before, int count, const char *middle, const char *after)
{
    static char text[200002];
    char *end = text;
    for (int i = 0; i <= 2 * count; i++)
        end = stpcpy(end, i < count ? before : i == count ? middle : after);
    return text;
}

static void limits_hold(void **state)
{
    (void)state;
    source q;
    assert_near(value_at(repeated("x+", 49999, "x", ""), 2), 100000, 0);
    assert_near(value_at(repeated("x+(", 200, "x", ")"), 2), 402, 0);
    assert_refused(expression_source(repeated("x+", 50000, "x", ""), &q), "longer than 100000");
    assert_refused(expression_source(repeated("(", 201, "x", ")"), &q), "more than 200 deep");
    assert_refused(expression_source(repeated("-", 90000, "x", ""), &q), "more than 200 deep");
    const char *chains[] = {"2.^-r.^2", "2.^3.^2", "x.^y^2", "x^-sin(y).^2", "x .^ (y) .^ 2"};
    for (size_t i = 0; i < COUNT_OF(chains); i++)
        assert_refused(expression_source(chains[i], &q), "use brackets");
    assert_refused(expression_source(repeated("x^", 40000, "x", ""), &q), "more than 200 deep");
    assert_refused(expression_source(repeated("(0<", 40, "x", "<1)"), &q), "operations");
    char rings[1024] = "0";
    for (int i = 1; i <= SOURCE_MAX_BREAKS + 1; i++)
        snprintf(rings + strlen(rings), sizeof rings - strlen(rings), "+(r<%d)", i);
    assert_refused(expression_source(rings, &q), "more than 64 breaks");
}

static uint64_t digest_of(const char *text)
{
    source q;
    assert_ok(expression_source(text, &q));
    q.destroy(q.data);
    return q.digest;
}

static void digest_ignores_only_spelling(void **state)
{
    (void)state;
    assert_true(digest_of("sin(x)+2^y") == digest_of(" sin( x )\t+ 2.0 ** y\n"));
    const char *others[] = {"cos(x)+2^y", "sin(y)+2^x", "sin(x)-2^y", "sin(x)+2i^y", "sin(x)+3^y"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_true(digest_of("sin(x)+2^y") != digest_of(others[i]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_match_c),
        cmocka_unit_test(long_arrays_match_c),
        cmocka_unit_test(complex_numbers_have_no_order),
        cmocka_unit_test(breaks_are_found),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(limits_hold),
        cmocka_unit_test(digest_ignores_only_spelling),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
