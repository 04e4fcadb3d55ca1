/* The right to write one output. Beside OUT.h5 stands the folder OUT.h5.resume, with a lock, the saved work,
 * and the table while it is being written. Only a finished table takes the output's name. One rank calls
 * these. */
#ifndef DBAR_OUTPUT_LOCK_H
#define DBAR_OUTPUT_LOCK_H

#include <limits.h>
#include <stdbool.h>

#include "dbar.h"

typedef struct output_lock {
    char path[PATH_MAX], folder[PATH_MAX], draft[PATH_MAX];
    int lock; /* -1 unless this process holds it */
} output_lock;

/* Refuses an output that is no regular file, or that exists when it may not. */
dbar_code lock_inspect(const char *path, bool may_exist);

/* Makes the folder and locks it. Fails if it cannot be written, or if another job holds it. */
dbar_code lock_take(const char *path, output_lock *held);

/* Refuses a file that would not fit on the disk. */
dbar_code lock_check_space(const output_lock *held, double bytes);

bool lock_has_saved_work(const output_lock *held);
void lock_discard_saved_work(const output_lock *held);

/* Moves the saved work out of the way until the lock is released, which discards it; and, for a run that is
 * refused after all, puts it back in place of whatever has been saved since. */
void lock_set_aside_saved_work(const output_lock *held);
void lock_restore_saved_work(const output_lock *held);

/* Gives the draft the output's name, at one stroke, and discards the saved work. */
dbar_code lock_publish(const output_lock *held, bool replace);

/* Removes the draft and what was set aside, and the folder too unless it has saved work. */
void lock_release(output_lock *held);

#endif
