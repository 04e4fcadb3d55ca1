#include "base/publish.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

bool make_durable(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool done = file >= 0 && (fsync(file) == 0 || errno == EINVAL);
    int cause = errno;
    if (file >= 0)
        close(file);
    errno = cause;
    return done;
}

bool publish_file(const char *draft, const char *path, bool replace)
{
    if (!make_durable(draft))
        return false;
    /* A link cannot replace a file that appeared meanwhile. Not all file systems have links. */
    if (!replace && link(draft, path) == 0)
        return true;
    if (!replace && access(path, F_OK) == 0) {
        errno = EEXIST;
        return false;
    }
    return rename(draft, path) == 0;
}
