/* The right to write one output. Beside OUT.h5 stands the folder OUT.h5.resume, with a lock, the saved work,
 * and the table while it is being written. Only a finished table takes the output's name. One rank calls
 * these. */
#ifndef DBAR_OUTPUT_CLAIM_H
#define DBAR_OUTPUT_CLAIM_H

#include <limits.h>
#include <stdbool.h>

#include "dbar.h"

typedef struct claim {
    char path[PATH_MAX], folder[PATH_MAX], draft[PATH_MAX];
    int lock; /* -1 unless this process holds it */
} claim;

/* Refuses an output that is no regular file, or that exists when it may not. */
dbar_code claim_inspect(const char *path, bool may_exist);

/* Makes the folder and locks it. Fails if it cannot be written, or if another job holds it. */
dbar_code claim_take(const char *path, claim *held);

/* Refuses a file that would not fit on the disk. */
dbar_code claim_check_space(const claim *held, double bytes);

bool claim_has_saved_work(const claim *held);
void claim_discard_saved_work(const claim *held);

/* Gives the draft the output's name, at one stroke, and discards the saved work. */
dbar_code claim_publish(const claim *held, bool replace);

/* Removes the draft, and the folder too unless it has saved work. */
void claim_release(claim *held);

#endif
