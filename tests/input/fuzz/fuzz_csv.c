#include "fuzz.h"
#include "potential/samples/formats/array.h"

/* Samples that are accepted must give finite values and a finite error. */
static void interpolate(const samples *set, const samples_request *request)
{
    source q;
    if (!accepted(samples_source(set, request, &q)))
        return;
    const double complex z[] = {0, 1, -I, -0.5, 0.6 + 0.8 * I, 0.1 - 0.2 * I};
    double complex values[COUNT_OF(z)];
    q.sample(q.data, COUNT_OF(z), z, values);
    require(q.noise >= 0 && isfinite(q.noise));
    for (size_t i = 0; i < COUNT_OF(z); i++)
        require(is_finite_complex(values[i]));
    q.destroy(q.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const double breaks[] = {0.5};
    samples_request request = {
        .radius = 1, .breaks = breaks, .break_count = size % 3 == 0, .smooth_beyond = size % 2 == 0};
    samples set = {0};
    FILE *file = open_bytes(data, size);
    if (accepted(csv_read(file, &request, &set)))
        interpolate(&set, &request);
    samples_free(&set);
    fclose(file);
    return 0;
}
