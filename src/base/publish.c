#include "base/publish.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void folder_of(const char *path, char folder[PATH_MAX])
{
    const char *slash = strrchr(path, '/');
    snprintf(folder, PATH_MAX, "%.*s", slash ? (int)(slash + 1 - path) : 1, slash ? path : ".");
}

static bool refuse(int cause)
{
    errno = cause;
    return false;
}

/* Whether a file is immutable, append-only or mounted in its place. Older systems cannot tell. */
static bool is_fixed(const char *path)
{
#ifdef STATX_ATTR_MOUNT_ROOT
    struct statx status;
    return statx(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, 0, &status) == 0 &&
           status.stx_attributes & (STATX_ATTR_IMMUTABLE | STATX_ATTR_APPEND | STATX_ATTR_MOUNT_ROOT);
#else
    (void)path;
    return false;
#endif
}

bool can_publish(const char *draft, const char *path)
{
    char from[PATH_MAX], into[PATH_MAX];
    struct stat source, target, old;
    folder_of(draft, from);
    folder_of(path, into);
    if (stat(from, &source) != 0 || stat(into, &target) != 0 ||
        faccessat(AT_FDCWD, into, W_OK, AT_EACCESS) != 0)
        return false;
    if (source.st_dev != target.st_dev)
        return refuse(EXDEV);
    if (lstat(path, &old) != 0)
        return true;
    uid_t user = geteuid();
    bool is_anothers = target.st_mode & S_ISVTX && user != 0 && user != old.st_uid && user != target.st_uid;
    return is_anothers || is_fixed(path) ? refuse(EPERM) : true;
}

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
