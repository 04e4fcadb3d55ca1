/* What the machine offers: a clock and memory. */
#ifndef DBAR_BASE_SYSTEM_H
#define DBAR_BASE_SYSTEM_H

#include <stddef.h>

/* Seconds on a monotonic clock. */
double system_seconds(void);

/* Uninitialised memory aligned for any vector unit, on huge pages if it is large. free() releases it. */
void *system_allocate(size_t bytes);

/* The bytes that one of `sharers` processes on this node may count on: the least of the node's memory,
 * its control group, the Slurm allocation and the address-space limit. */
double system_memory(int sharers);

/* The most resident memory that this process has held, in bytes. */
double system_peak_memory(void);

#endif
