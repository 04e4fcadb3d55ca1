#include "cli/monitor.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/system.h"
#include "cli/units.h"

enum { BAR_WIDTH = 24 };

/* However little time is given, a run gets this long to solve, so that repeating it makes headway. */
static const double least_solving = 0.2;

static volatile sig_atomic_t signalled;

static void on_signal(int number)
{
    if (signalled == SIGINT && number == SIGINT) { /* a second Ctrl-C means at once */
        signal(number, SIG_DFL);
        raise(number);
    }
    signalled = number;
}

void monitor_catch_signals(void)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGINT, &action, NULL);
    signal(SIGXFSZ, SIG_IGN); /* so that the write fails, with a message */
}

static void show(monitor *self, const dbar_stage *state)
{
    char left[64] = "";
    if (state->fraction > 0)
        snprintf(left, sizeof left, ", %s left",
                 duration(state->seconds * (1 - state->fraction) / state->fraction).text);
    double rate = state->solves / state->seconds;
    if (self->terminal) {
        fprintf(stderr, "\r%-8s [", state->name);
        for (int i = 0; i < BAR_WIDTH; i++)
            fputc(i < state->fraction * BAR_WIDTH ? '#' : '-', stderr);
        fprintf(stderr, "] %3.0f%%  %.*f solves/s%s\033[K", 100 * state->fraction, rate < 10 ? 2 : 0, rate,
                left);
        self->bar_visible = true;
    } else {
        fprintf(stderr, "dbar: %s: %.0f%%, %.0f solves at %.*f solves/s%s\n", state->name,
                100 * state->fraction, state->solves, rate < 10 ? 2 : 0, rate, left);
    }
    fflush(stderr);
}

static int observe(void *data, double fraction)
{
    (void)fraction;
    monitor *self = data;
    const dbar_stage *state = dbar_plan_stage(self->plan);
    double now = system_seconds();
    if (state->notice) {
        monitor_clear(self);
        fprintf(stderr, "dbar: warning: %s\n", state->notice);
    }
    if (self->first_look == 0)
        self->first_look = self->shown = now;
    /* A log gets lines ever more rarely, up to one in five minutes. */
    double pause = self->terminal ? 0.2 : fmin(300, 2 + 0.5 * (self->shown - self->first_look));
    if (self->speaks && state->seconds > 0 && now - self->shown > pause) {
        self->shown = now;
        show(self, state);
    }
    return signalled || (now > self->deadline && now > self->first_look + least_solving);
}

void monitor_start(monitor *self, double deadline, bool speaks, dbar_options *options)
{
    *self = (monitor){.deadline = deadline, .speaks = speaks, .terminal = isatty(STDERR_FILENO)};
    options->progress = observe;
    options->progress_data = self;
}

void monitor_clear(monitor *self)
{
    if (self->bar_visible)
        fputs("\r\033[K", stderr);
    self->bar_visible = false;
}
