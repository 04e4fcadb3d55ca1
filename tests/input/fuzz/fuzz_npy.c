#include "fuzz.h"
#include "potential/samples/formats/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    labelled_array array = {0};
    samples set = {0};
    samples_request request = {.radius = 1, .axes = (dbar_axes)(size % 4)};
    FILE *file = open_bytes(data, size);
    if (accepted(npy_read(file, 2, &array.data))) {
        require(array.data.rows * array.data.columns < size);
        accepted(array_arrange(&array, &request, &set));
    }
    labelled_array_free(&array);
    samples_free(&set);
    fclose(file);
    return 0;
}
