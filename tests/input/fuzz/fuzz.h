/* What the fuzz targets share. A broken promise aborts, which the fuzzer reports with its input. */
#ifndef DBAR_TESTS_INPUT_FUZZ_H
#define DBAR_TESTS_INPUT_FUZZ_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numeric.h"
#include "dbar.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool promise)
{
    if (!promise)
        abort();
}

/* A failure must blame the input, in one printable line. */
static inline bool accepted(dbar_code code)
{
    if (code == DBAR_OK)
        return true;
    require(code == DBAR_ERROR_INPUT && dbar_last_error()[0] != '\0');
    for (const char *c = dbar_last_error(); *c != '\0'; c++)
        require((unsigned char)*c >= ' ' && *c != 0x7f);
    return false;
}

static inline FILE *open_bytes(const uint8_t *data, size_t size)
{
    FILE *file = fmemopen((void *)data, size, "rb");
    require(file != NULL);
    return file;
}

#endif
