#include "table/quadrature.h"

#include "base/numeric.h"

/* The trapezoidal rule. On a polar grid the integrand r f(r) has a slope at the origin, and Euler and
 * Maclaurin's terms for it change the first weights: sum corrections[j] j^(2p) = B_(2p+2) / (2p + 2), p < 8.
 */
double quadrature_weight(const point_set *points, uint64_t index)
{
    uint64_t row = index / points->columns, column = index % points->columns;
    double step = points_row_coordinate(points, 1) - points_row_coordinate(points, 0);
    double weight = row == 0 || row == points->rows - 1 ? 0.5 : 1;
    if (points->kind == POINTS_GRID)
        return step * step * weight * (column == 0 || column == points->columns - 1 ? 0.5 : 1);
    static const double corrections[] = {
        0.09879038930547784,    -0.01890283206960109,   0.004303489525485464,  -0.0010477311632028908,
        0.00022260940416097443, -3.630582506704353e-05, 3.921337282379906e-06, -2.0718120231145928e-07};
    double correction =
        row < COUNT_OF(corrections) && points->rows > 2 * COUNT_OF(corrections) ? corrections[row] : 0;
    return 2 * M_PI / (double)points->columns * step * step * (weight * (double)row + correction);
}
