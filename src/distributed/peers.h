/* One grid over several ranks. Each holds a band of rings with about equal work, so memory falls like
 * 1 / ranks. In a Cauchy transform only the modes on the circles between the bands travel: FFTW's MPI
 * transpose turns them from "by band" to "by mode", each rank carries its modes across all the bands, and a
 * second transpose returns them. Transposing the whole grid would cost more than the transform itself. */
#ifndef DBAR_DISTRIBUTED_PEERS_H
#define DBAR_DISTRIBUTED_PEERS_H

#include "distributed/team.h"
#include "spectral/grid.h"

enum { MAX_PEERS = 256 };

/* ranks must outlive the peers. */
dbar_code peers_create(const team *ranks, grid_peers **made);
void peers_destroy(grid_peers *peers);

#endif
