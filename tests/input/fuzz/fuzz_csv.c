#include "fuzz.h"
#include "potential/samples/formats/readers.h"
#include "text/text_file.h"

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
    request.axes = size % 5 == 0 ? DBAR_AXES_UNSTATED : DBAR_AXES_YX;
    request.periodic = size % 7 == 0;
    FILE *file = open_bytes(data, size);
    char *text = NULL;
    size_t length = 0;
    if (accepted(text_file_read(file, &text, &length)) &&
        accepted(text_read((span){text, length}, size % 11 == 0 ? "q,x,y" : "", &request, &set)))
        interpolate(&set, &request);
    samples_free(&set);
    free(text);
    fclose(file);
    return 0;
}
