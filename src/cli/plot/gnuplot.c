#include "cli/plot/gnuplot.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"
#include "text/quote.h"

static dbar_code advise(const gnuplot *program, const char *what, const char *reason)
{
    return FAIL(DBAR_ERROR_IO,
                "%s: %s; install gnuplot 5.4 or later with its %s (on Debian, apt install gnuplot-nox) and "
                "put it on PATH, or use dbar export",
                what, reason, program->terminals);
}

dbar_code gnuplot_open(gnuplot *program)
{
    program->terminals = "cairo terminals";
    for (int i = 0; i < STREAM_COUNT; i++) {
        int descriptor = memfd_create("dbar-plot", MFD_CLOEXEC);
        if (descriptor < 0)
            return FAIL(DBAR_ERROR_IO, "cannot make a temporary file: %s", strerror(errno));
        if (!(program->stream[i] = fdopen(descriptor, "w+"))) {
            close(descriptor);
            return FAIL_MEMORY();
        }
    }
    return DBAR_OK;
}

void gnuplot_close(gnuplot *program)
{
    for (int i = 0; i < STREAM_COUNT; i++)
        if (program->stream[i])
            fclose(program->stream[i]);
}

static dbar_code start(const gnuplot *program, pid_t *child)
{
    /* A user's ~/.gnuplot could redirect the output or spoil the layout. */
    char *words[] = {"gnuplot", "--default-settings", NULL};
    posix_spawn_file_actions_t actions;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return FAIL_MEMORY();
    int cause = 0;
    for (int i = 0; !cause && i < STREAM_COUNT; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, fileno(program->stream[i]), i);
    if (!cause)
        cause = posix_spawnp(child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause ? advise(program, "cannot start gnuplot", strerror(cause)) : DBAR_OK;
}

/* gnuplot echoes the command at fault first, and gives the reason last. */
static dbar_code failure(const gnuplot *program, const char *otherwise)
{
    char line[1024];
    quoted reason = quote_name(otherwise);
    rewind(program->stream[STREAM_MESSAGES]);
    while (fgets(line, sizeof line, program->stream[STREAM_MESSAGES])) {
        line[strcspn(line, "\n")] = '\0';
        const char *text = line + strspn(line, " \t");
        if (*text)
            reason = quote_name(text);
    }
    return advise(program, "gnuplot failed", reason.text);
}

dbar_code gnuplot_run(const gnuplot *program)
{
    for (int i = 0; i < STREAM_COUNT; i++)
        if (ferror(program->stream[i]) || fseek(program->stream[i], 0, SEEK_SET) != 0)
            return FAIL_MEMORY();
    pid_t child;
    int status = 0;
    TRY(start(program, &child));
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (status != 0)
        return failure(program, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it gave no reason");
    if (lseek(fileno(program->stream[STREAM_PICTURE]), 0, SEEK_END) <= 0)
        return failure(program, "it drew nothing");
    return DBAR_OK;
}
