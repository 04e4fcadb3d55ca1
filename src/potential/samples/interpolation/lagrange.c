#include "potential/samples/interpolation/lagrange.h"

#include <math.h>

void lagrange_prepare(lagrange_rules *rules)
{
    *rules = (lagrange_rules){.difference = {{1}}, .inverse_factorial = {1}};
    double factorial = 1;
    for (int n = 1; n <= LAGRANGE_MAX_ORDER; n++) {
        factorial *= n;
        rules->inverse_factorial[n] = 1 / factorial;
        for (int j = 0; j <= n; j++)
            rules->difference[n][j] =
                (j > 0 ? rules->difference[n - 1][j - 1] : 0) - rules->difference[n - 1][j];
    }
}

/* Products from both ends leave out t - j without dividing by it, so t may be a node. */
void lagrange_weights(const lagrange_rules *rules, int order, double t, double *weights)
{
    double before = rules->inverse_factorial[order - 1], after = 1;
    for (int j = 0; j < order; j++) {
        weights[j] = before * rules->difference[order - 1][j];
        before *= t - j;
    }
    for (int j = order - 1; j >= 0; j--) {
        weights[j] *= after;
        after *= t - j;
    }
}

double lagrange_error_factor(int order, double t)
{
    double factor = 1;
    for (int j = 0; j < order; j++)
        factor *= (t - j) / (j + 1);
    return fmax(fabs(factor), ldexp(1, -order));
}
