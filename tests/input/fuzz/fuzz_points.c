#include "fuzz.h"
#include "text/number.h"
#include "text/points_file.h"

/* Whatever both we and the C library take for a number must be the same number. */
static void compare_with_strtod(const uint8_t *data, size_t size)
{
    double ours = 0;
    if (!number_parse_real((const char *)data, size, &ours))
        return;
    char *text = strndup((const char *)data, size), *end = NULL;
    require(text != NULL);
    double theirs = strtod(text, &end);
    require(*end != '\0' || ours == theirs);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    compare_with_strtod(data, size);
    double complex *points = NULL;
    size_t count = 0;
    FILE *file = open_bytes(data, size);
    if (accepted(points_stream_read(file, &points, &count))) {
        require(count > 0);
        for (size_t i = 0; i < count; i++)
            require(is_finite_complex(points[i]));
    }
    free(points);
    fclose(file);
    return 0;
}
