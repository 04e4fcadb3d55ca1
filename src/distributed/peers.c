#include "distributed/peers.h"

#include <fftw3-mpi.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/planner.h"

typedef struct exchange {
    grid_peers peers; /* first, so that the two convert */
    const team *ranks;
    int half, chunk; /* modes on either side, and modes that each rank carries */
    double radii[MAX_PEERS][2];
    double complex *by_band, *by_mode; /* [rank][chunk] */
    double *decay;                     /* across each band, for this rank's modes */
    fftw_plan there, back;
} exchange;

static void sum(void *context, double *values, int count)
{
    team_sum(((exchange *)context)->ranks, values, count);
}

static void max(void *context, double *values, int count)
{
    team_max(((exchange *)context)->ranks, values, count);
}

static dbar_code agree(void *context, dbar_code code)
{
    return team_agree(((exchange *)context)->ranks, code);
}

static void release(exchange *self)
{
    planner_lock();
    if (self->there)
        fftw_destroy_plan(self->there);
    if (self->back)
        fftw_destroy_plan(self->back);
    planner_unlock();
    free(self->by_band);
    free(self->decay);
    self->there = self->back = NULL;
    self->by_band = NULL;
    self->decay = NULL;
    self->half = 0;
}

static int mode_at(const exchange *self, int i)
{
    return self->ranks->rank * self->chunk + i - self->half;
}

static dbar_code prepare(void *context, int half, double inner, double outer)
{
    exchange *self = context;
    int size = self->ranks->size;
    double radii[MAX_PEERS][2] = {{0}};
    MPI_Allgather((double[]){inner, outer}, 2, MPI_DOUBLE, radii, 2, MPI_DOUBLE, self->ranks->comm);
    bool same = half == self->half;
    for (int rank = 0; rank < size; rank++)
        same = same && radii[rank][1] == self->radii[rank][1];
    if (same)
        return DBAR_OK;
    release(self);
    memcpy(self->radii, radii, sizeof radii);
    self->chunk = (2 * half + size - 1) / size;
    size_t entries = (size_t)size * self->chunk;
    self->by_band = calloc(2 * entries, sizeof *self->by_band);
    self->decay = malloc(entries * sizeof *self->decay);
    TRY(agree(self, self->by_band && self->decay ? DBAR_OK : FAIL_MEMORY()));
    self->by_mode = self->by_band + entries;
    double *first = (double *)self->by_band, *second = (double *)self->by_mode;
    ptrdiff_t doubles = 2 * (ptrdiff_t)self->chunk;
    MPI_Comm comm = self->ranks->comm;
    planner_lock();
    self->there = fftw_mpi_plan_many_transpose(size, size, doubles, 1, 1, first, second, comm, FFTW_ESTIMATE);
    self->back = fftw_mpi_plan_many_transpose(size, size, doubles, 1, 1, second, first, comm, FFTW_ESTIMATE);
    planner_unlock();
    TRY(agree(self,
              self->there && self->back ? DBAR_OK : FAIL(DBAR_ERROR_INTERNAL, "FFTW cannot transpose")));
    self->half = half;
    for (int rank = 0; rank < size; rank++)
        for (int i = 0; i < self->chunk; i++)
            self->decay[rank * self->chunk + i] = pow(radii[rank][0] / radii[rank][1], abs(mode_at(self, i)));
    return DBAR_OK;
}

static void carry_modes(void *context, double *re, double *im)
{
    exchange *self = context;
    int size = self->ranks->size;
    for (int n = -self->half; n < self->half; n++)
        self->by_band[n + self->half] = CMPLX(re[n], im[n]);
    fftw_execute(self->there);
    for (int i = 0; i < self->chunk; i++) {
        double complex entering = 0;
        for (int step = 0; step < size; step++) {
            int at = (mode_at(self, i) < 0 ? step : size - 1 - step) * self->chunk + i;
            double complex leaving = self->by_mode[at] + self->decay[at] * entering;
            self->by_mode[at] = entering;
            entering = leaving;
        }
    }
    fftw_execute(self->back);
    for (int n = -self->half; n < self->half; n++) {
        re[n] = creal(self->by_band[n + self->half]);
        im[n] = cimag(self->by_band[n + self->half]);
    }
}

dbar_code peers_create(const team *ranks, grid_peers **made)
{
    exchange *self = calloc(1, sizeof *self);
    *made = (grid_peers *)self;
    if (!self)
        return FAIL_MEMORY();
    planner_lock();
    fftw_mpi_init();
    planner_unlock();
    self->peers = (grid_peers){ranks->rank, ranks->size, self, sum, max, agree, prepare, carry_modes};
    self->ranks = ranks;
    return DBAR_OK;
}

void peers_destroy(grid_peers *peers)
{
    if (peers)
        release((exchange *)peers);
    free(peers);
}
