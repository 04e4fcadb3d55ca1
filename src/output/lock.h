/* The right to write one output. Beside OUT.h5 stands the folder OUT.h5.resume, with a lock, the saved work,
 * and the table while it is being written. Only a finished table takes the output's name. One rank calls
 * these, but for lock_check_shared. */
#ifndef DBAR_OUTPUT_LOCK_H
#define DBAR_OUTPUT_LOCK_H

#include <limits.h>
#include <stdbool.h>

#include "dbar.h"

typedef struct output_lock {
    char path[PATH_MAX], folder[PATH_MAX], draft[PATH_MAX];
    char trial[PATH_MAX]; /* an empty file that no other job has, until the draft is rehearsed in it */
    int lock;             /* -1 unless this process holds it */
} output_lock;

/* Refuses an output that is no regular file, or that exists when it may not. */
dbar_code lock_inspect(const char *path, bool may_exist);

/* Makes the folder and locks it. Fails if it cannot be written, or if another job holds it. */
dbar_code lock_take(const char *path, output_lock *held);

/* On each other rank, with a copy of the names: refuses a folder that it cannot see or write. */
dbar_code lock_check_shared(const output_lock *held, int rank);

/* Refuses a file that would not fit on the disk, or could not take the output's name. */
dbar_code lock_check_room(const output_lock *held, double bytes);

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
