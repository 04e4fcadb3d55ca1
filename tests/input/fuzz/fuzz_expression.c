#include "fuzz.h"
#include "potential/expression/expression.h"

static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    require(text != NULL);
    source q;
    if (accepted(expression_source(text, &q))) {
        const double complex z[] = {0, 1, -0.5, 0.3 + 0.4 * I, -0.7 * I};
        double complex together[COUNT_OF(z)], alone;
        q.sample(q.data, COUNT_OF(z), z, together);
        for (size_t i = 0; i < COUNT_OF(z); i++) {
            q.sample(q.data, 1, z + i, &alone);
            require(same(creal(alone), creal(together[i])) && same(cimag(alone), cimag(together[i])));
        }
        for (size_t i = 0; i < q.break_count; i++)
            require(q.breaks[i] > 0 && isfinite(q.breaks[i]));
        q.destroy(q.data);
    }
    free(text);
    return 0;
}
