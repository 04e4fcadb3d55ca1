/* Of FFTW, only fftw_execute is thread-safe, and callers may keep a plan in each thread. Every other call to
 * it is made under this lock. */
#ifndef DBAR_BASE_PLANNER_H
#define DBAR_BASE_PLANNER_H

void planner_lock(void);
void planner_unlock(void);

#endif
