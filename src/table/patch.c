#include "table/patch.h"

#include <stdlib.h>

#include "base/blas.h"
#include "base/chebyshev.h"
#include "base/error.h"
#include "base/hash.h"
#include "model/errors.h"

enum { ROWS = 64, RUN = 8 };

double complex patch_point(const patch_shape *shape, int index)
{
    int check = index - patch_size(shape), node[] = {index % shape->nodes[0], index / shape->nodes[0]};
    double place[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = shape->low[axis], high = shape->high[axis];
        bool corner = check < (shape->nodes[1] > 1 ? 4 : 2);
        place[axis] = check < 0
                          ? gauss_node(node[axis], shape->nodes[axis], low, high)
                          : low + (high - low) * (corner ? check >> axis & 1 : hash_uniform(axis, check));
    }
    return CMPLX(place[0], place[1]);
}

dbar_code patch_fit(const patch_shape *shape, double complex *values)
{
    TRY(chebyshev_analyse(values, shape->nodes[1], shape->nodes[0], 1));
    return chebyshev_analyse(values, 1, shape->nodes[1], shape->nodes[0]);
}

static int tail_start(int nodes)
{
    return nodes - MAX(4, nodes / 8);
}

double patch_tail(const patch_shape *shape, const double complex *coefficients, int axis)
{
    double sum = 0;
    for (int i = 0; shape->nodes[axis] > 1 && i < patch_size(shape); i++)
        if ((axis ? i / shape->nodes[0] : i % shape->nodes[0]) >= tail_start(shape->nodes[axis]))
            sum += cabs(coefficients[i]);
    return sum;
}

int patch_nodes_needed(const double complex *coefficients, int count, double accuracy)
{
    int start = count;
    for (double sum = 0; start > 0 && (sum += cabs(coefficients[start - 1])) <= accuracy;)
        start--;
    int nodes = start + 4;
    while (tail_start(nodes) < start)
        nodes++;
    return nodes <= count ? nodes : 0;
}

static double position(const patch_shape *shape, int axis, double place)
{
    double low = shape->low[axis], high = shape->high[axis];
    return high > low ? ((place - low) - (high - place)) / (high - low) : 0;
}

/* Clenshaw's recurrence for up to RUN places on one row, side by side. */
static void evaluate_run(const patch_shape *shape, const double complex *row, size_t count,
                         const double complex *places, double complex *values)
{
    double twice[RUN] = {0}, re[2][RUN] = {{0}}, im[2][RUN] = {{0}};
    for (size_t i = 0; i < count; i++)
        twice[i] = 2 * position(shape, 0, creal(places[i]));
    for (int j = shape->nodes[0] - 1; j > 0; j -= 2) /* the number of nodes is even */
        for (int i = 0; i < RUN; i++) {
            re[1][i] = creal(row[j]) - re[1][i] + twice[i] * re[0][i];
            im[1][i] = cimag(row[j]) - im[1][i] + twice[i] * im[0][i];
            re[0][i] = creal(row[j - 1]) - re[0][i] + twice[i] * re[1][i];
            im[0][i] = cimag(row[j - 1]) - im[0][i] + twice[i] * im[1][i];
        }
    for (size_t i = 0; i < count; i++)
        values[i] = CMPLX(re[0][i] - 0.5 * twice[i] * re[1][i], im[0][i] - 0.5 * twice[i] * im[1][i]);
}

dbar_code patch_evaluate(const patch_shape *shape, const double complex *coefficients, size_t count,
                         const double complex *places, double complex *values)
{
    int width = shape->nodes[0], height = shape->nodes[1];
    double *bases = malloc((size_t)ROWS * (height + 2 * width) * sizeof *bases);
    if (!bases)
        return FAIL_MEMORY();
    double *rows = bases + ROWS * height;
    for (size_t first = 0; first < count;) {
        size_t start[ROWS + 1] = {first};
        int found = 0;
        for (; found < ROWS && first < count; start[++found] = first) {
            double v = cimag(places[first]);
            chebyshev_basis(position(shape, 1, v), height, bases + found * height);
            while (first < count && cimag(places[first]) == v)
                first++;
        }
        blas_real_product(2 * width, found, height, (const double *)coefficients, 2 * width, bases, height,
                          rows);
        for (int row = 0; row < found; row++)
            for (size_t i = start[row]; i < start[row + 1]; i += RUN)
                evaluate_run(shape, (double complex *)rows + row * width, MIN(RUN, start[row + 1] - i),
                             places + i, values + i);
    }
    free(bases);
    return DBAR_OK;
}

double patch_blend(const patch_shape *shape, const float *values, double complex place)
{
    int below[2], above[2];
    double weight[2];
    for (int axis = 0; axis < 2; axis++) {
        double x = fmax(-1, fmin(1, position(shape, axis, axis ? cimag(place) : creal(place))));
        double index = fmax(0, acos(-x) / M_PI * shape->nodes[axis] - 0.5);
        below[axis] = (int)index;
        above[axis] = MIN(below[axis] + 1, shape->nodes[axis] - 1);
        weight[axis] = index - below[axis];
    }
    const float *low = values + below[1] * shape->nodes[0], *high = values + above[1] * shape->nodes[0];
    return (1 - weight[1]) * ((1 - weight[0]) * low[below[0]] + weight[0] * low[above[0]]) +
           weight[1] * ((1 - weight[0]) * high[below[0]] + weight[0] * high[above[0]]);
}

bool patch_may_vanish(const patch_shape *shape, const float *values)
{
    int width = shape->nodes[0];
    for (int i = 0; i < patch_size(shape); i++) {
        int neighbours[] = {i % width ? i - 1 : i, i >= width ? i - width : i};
        for (int side = 0; side < 2; side++) {
            float other = values[neighbours[side]];
            double nearer = fminf(values[i], other), farther = fmaxf(values[i], other);
            if (isnan(values[i]) || nearer <= least_patch_singular_value ||
                may_be_cone(nearer, farther, patch_cone_ratio))
                return true;
        }
    }
    return false;
}
