#include "base/chebyshev.h"

#include <fftw3.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/planner.h"

/* Takes a plan made under the lock. */
static dbar_code run_once(fftw_plan plan)
{
    planner_unlock();
    if (!plan)
        return FAIL(DBAR_ERROR_INTERNAL,
                    "FFTW could not plan a transform; if MKL is in use, link FFTW before it");
    fftw_execute(plan);
    planner_lock();
    fftw_destroy_plan(plan);
    planner_unlock();
    return DBAR_OK;
}

dbar_code chebyshev_analyse(double complex *data, int outer, int count, int inner)
{
    ptrdiff_t width = 2 * (ptrdiff_t)inner;
    fftw_iodim64 along = {count, width, width};
    fftw_iodim64 across[] = {{outer, count * width, count * width}, {width, 1, 1}};
    fftw_r2r_kind kind = FFTW_REDFT10;
    planner_lock();
    TRY(run_once(
        fftw_plan_guru64_r2r(1, &along, 2, across, (double *)data, (double *)data, &kind, FFTW_ESTIMATE)));
    for (int block = 0; block < outer; block++)
        for (int j = 0; j < count; j++) {
            /* The nodes ascend, where the cosine transform has them descend. */
            double scale = (j == 0 ? 0.5 : j % 2 ? -1.0 : 1.0) / count;
            for (int i = 0; i < inner; i++)
                *data++ *= scale;
        }
    return DBAR_OK;
}

dbar_code fourier_analyse(double complex *data, int rows, int count)
{
    planner_lock();
    TRY(run_once(fftw_plan_many_dft(1, &count, rows, data, NULL, 1, count, data, NULL, 1, count, FFTW_FORWARD,
                                    FFTW_ESTIMATE)));
    for (size_t i = 0; i < (size_t)rows * count; i++)
        data[i] /= count;
    return DBAR_OK;
}

dbar_code fourier_analyse_square(double complex *data, int side)
{
    TRY(fourier_analyse(data, side, side));
    for (size_t row = 0; row < (size_t)side; row++)
        for (size_t column = 0; column < row; column++) {
            double complex kept = data[row * side + column];
            data[row * side + column] = data[column * side + row];
            data[column * side + row] = kept;
        }
    return fourier_analyse(data, side, side);
}

void chebyshev_basis(double x, int count, double *basis)
{
    for (int j = 0; j < count; j++)
        basis[j] = j == 0 ? 1 : j == 1 ? x : 2 * x * basis[j - 1] - basis[j - 2];
}

double complex chebyshev_sum(const double complex *coefficients, const double *basis, int count)
{
    double complex even = 0, odd = count % 2 ? coefficients[count - 1] * basis[count - 1] : 0;
    for (int j = count / 2 * 2 - 2; j >= 0; j -= 2) {
        even += coefficients[j] * basis[j];
        odd += coefficients[j + 1] * basis[j + 1];
    }
    return even + odd;
}

double complex chebyshev_at_end(const double complex *coefficients, int count, int end, int order)
{
    double complex sum = 0;
    for (int j = count - 1; j >= 0; j--) {
        double factor = end < 0 && (j + order) % 2 ? -1 : 1;
        for (int i = 0; i < order; i++)
            factor *= ((double)j * j - i * i) / (2 * i + 1);
        sum += factor * coefficients[j];
    }
    return sum;
}

dbar_code chebyshev_weights(int count, double *weights)
{
    for (int j = 0; j < count; j++)
        weights[j] = j % 2 ? 0 : 1 / ((1 - (double)j * j) * count);
    planner_lock();
    return run_once(fftw_plan_r2r_1d(count, weights, weights, FFTW_REDFT01, FFTW_ESTIMATE));
}
