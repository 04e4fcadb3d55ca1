#include "spectral/fft_plan.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

static const int radices[] = {8, 6, 5, 4, 10, 12, 7, 3, 2};

static bool is_smooth(int size)
{
    for (int prime = 2; prime <= 7; prime++)
        while (size % prime == 0)
            size /= prime;
    return size == 1;
}

int fft_good_size(double wanted, int unit)
{
    int size = unit * (int)ceil(fmax(1, fmin(wanted, 1e9) / unit));
    /* Long rows whose length holds a high power of two would all fall on the same cache sets. */
    while (!is_smooth(size) || (size < 16384 && size % 256 == 0))
        size += unit;
    return size;
}

/* Writes at most limit radices whose product is size, and returns how many, or -1. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static int factorise(int size, int limit, size_t first, fft_stage *stage)
{
    if (size == 1)
        return 0;
    if (size > pow(12, limit))
        return -1;
    for (size_t i = first; i < COUNT_OF(radices); i++) {
        int rest = size % radices[i] ? -1 : factorise(size / radices[i], limit - 1, i, stage + 1);
        if (rest >= 0) {
            stage->radix = radices[i];
            return rest + 1;
        }
    }
    return -1;
}

dbar_code fft_plan_create(int size, fft_plan *plan)
{
    *plan = (fft_plan){.size = size, .stages = -1};
    for (int limit = 0; plan->stages < 0 && limit <= FFT_MAX_STAGES; limit++)
        plan->stages = factorise(size / FFT_LEAF, limit, 0, plan->stage);
    if (plan->stages < 0 || size % FFT_LEAF != 0)
        return FAIL(DBAR_ERROR_INTERNAL, "no FFT of size %d", size);
    for (int s = 0, length = size; s < plan->stages; length /= plan->stage[s++].radix) {
        fft_stage *stage = &plan->stage[s];
        stage->length = length;
        double complex *twiddle = stage->twiddle = malloc(length * sizeof *twiddle);
        if (!twiddle)
            return FAIL_MEMORY();
        for (int j = 0; j < length / stage->radix; j++)
            for (int t = 1; t < stage->radix; t++)
                *twiddle++ = unit_root((int64_t)j * t, length);
    }
    plan->node = malloc(size * sizeof *plan->node);
    if (!plan->node)
        return FAIL_MEMORY();
    for (int slot = 0; slot < size; slot++) {
        int node = 0, weight = 1, rest = slot;
        for (int s = 0; s < plan->stages; s++) {
            int part = plan->stage[s].length / plan->stage[s].radix;
            node += weight * (rest / part);
            rest %= part;
            weight *= plan->stage[s].radix;
        }
        plan->node[slot] = node + weight * rest;
    }
    return DBAR_OK;
}

void fft_plan_free(fft_plan *plan)
{
    for (int s = 0; s < plan->stages; s++)
        free(plan->stage[s].twiddle);
    free(plan->node);
    *plan = (fft_plan){0};
}
