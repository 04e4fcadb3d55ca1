#include "spectral/kernel.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"

extern const kernel kernel_plain, kernel_vector128, kernel_avx2, kernel_avx512;

const kernel *kernel_available(int index)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") && index-- == 0)
        return &kernel_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0)
        return &kernel_avx2;
#endif
    return index == 0 ? &kernel_vector128 : index == 1 ? &kernel_plain : NULL;
}

dbar_code kernel_choose(const kernel **chosen)
{
    const char *name = getenv("DBAR_KERNEL");
    for (int i = 0; (*chosen = kernel_available(i)); i++)
        if (!name || !*name || strcmp(name, (*chosen)->name) == 0)
            return DBAR_OK;
    return FAIL(DBAR_ERROR_INPUT,
                "DBAR_KERNEL names no kernel that this processor can run; unset it, or choose among %s and "
                "the slower ones of avx512, avx2, vector128 and plain",
                kernel_available(0)->name);
}
