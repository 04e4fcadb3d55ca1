/* The readers of netCDF-3 and .npz, and through them the search for coordinates. */
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "potential/samples/formats/readers.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int file = memfd_create("samples", 0);
    require(file >= 0 && write(file, data, size) == (ssize_t)size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    for (int form = 0; form < 3; form++) {
        samples_request request = {
            .radius = 1, .extent = form == 1, .axes = DBAR_AXES_YX, .periodic = size % 2};
        labelled_array array = {0};
        samples set = {0};
        const char *name = form == 2 ? "q,x1,x2" : "";
        if (accepted((size > 0 && data[0] == 'P' ? npz_read : netcdf_read)(path, name, &request, &array)))
            accepted(array_arrange(&array, &request, &set));
        labelled_array_free(&array);
        samples_free(&set);
    }
    close(file);
    return 0;
}
