#include "output/lock.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/publish.h"
#include "sweep/journal.h"
#include "text/quote.h"

#define DRAFT_PREFIX "draft-"

/* The ranks of a job that was just killed may take a moment to go. */
enum { LOCK_TRIES = 30, LOCK_PAUSE_MICROSECONDS = 100000 };

static dbar_code unwritable(const char *path)
{
    return FAIL(DBAR_ERROR_INPUT, "cannot write the output %s: %s; choose another with -o",
                quote_name(path).text, strerror(errno));
}

dbar_code lock_inspect(const char *path, bool may_exist)
{
    struct stat status;
    if (!*path || strlen(path) > PATH_MAX - 64 || path[strlen(path) - 1] == '/')
        return FAIL(DBAR_ERROR_INPUT, "the output '%s' is not the name of a file; choose another with -o",
                    quote_name(path).text);
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(DBAR_ERROR_INPUT, "the output %s is a folder or a device; name a file with -o",
                    quote_name(path).text);
    if (!may_exist && lstat(path, &status) == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "the output %s already exists; replace it with --force, or choose another name",
                    quote_name(path).text);
    return DBAR_OK;
}

/* Counts the folder's files whose names start with prefix, and removes them if asked. */
static int count_files(const output_lock *held, const char *prefix, bool remove)
{
    DIR *folder = opendir(held->folder);
    int count = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (strncmp(entry->d_name, prefix, strlen(prefix)) == 0) {
            count++;
            if (remove)
                unlinkat(dirfd(folder), entry->d_name, 0);
        }
    if (folder)
        closedir(folder);
    return count;
}

static void lock_path(const output_lock *held, char path[PATH_MAX + 8])
{
    snprintf(path, PATH_MAX + 8, "%s/lock", held->folder);
}

/* The system drops the lock when its holder dies, so it is never stale. Sets *busy if it should be retried.
 */
static dbar_code try_lock(output_lock *held, bool *busy)
{
    char path[PATH_MAX + 8];
    lock_path(held, path);
    if (mkdir(held->folder, 0777) != 0 && errno != EEXIST)
        return unwritable(held->path);
    int lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    *busy = lock < 0 && errno == ENOENT; /* its last holder has just removed the folder */
    if (lock < 0)
        return *busy ? DBAR_OK : unwritable(held->folder);
    /* A file system without locks fails otherwise. Journals and drafts have names of their own even then. */
    struct stat opened, named;
    *busy = (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) || fstat(lock, &opened) != 0 ||
            stat(path, &named) != 0 || opened.st_ino != named.st_ino;
    if (*busy)
        close(lock);
    else
        held->lock = lock;
    return DBAR_OK;
}

dbar_code lock_take(const char *path, output_lock *held)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    uint64_t tag = hash_word(hash_word(now.tv_sec, now.tv_nsec), getpid());
    held->lock = -1;
    snprintf(held->path, sizeof held->path, "%s", path);
    snprintf(held->folder, sizeof held->folder, "%s.resume", path);
    snprintf(held->draft, sizeof held->draft, "%s.resume/" DRAFT_PREFIX "%016llx", path,
             (unsigned long long)tag);
    bool busy = true;
    for (int tries = 0; busy && tries < LOCK_TRIES; tries++) {
        if (tries > 0)
            usleep(LOCK_PAUSE_MICROSECONDS);
        TRY(try_lock(held, &busy));
    }
    if (busy)
        return FAIL(DBAR_ERROR_INPUT,
                    "another job is writing %s and holds its lock; wait for it, or choose another output",
                    quote_name(path).text);
    count_files(held, DRAFT_PREFIX, true);
    return DBAR_OK;
}

dbar_code lock_check_space(const output_lock *held, double bytes)
{
    struct statvfs disk;
    if (statvfs(held->folder, &disk) != 0 || disk.f_blocks == 0 ||
        bytes <= (double)disk.f_bavail * (double)disk.f_frsize)
        return DBAR_OK;
    return FAIL(DBAR_ERROR_INPUT,
                "the table would take %.3g GB, and the disk of %s has only %.3g GB of space; ask for fewer "
                "points, or write elsewhere",
                1e-9 * bytes, quote_name(held->path).text,
                1e-9 * (double)disk.f_bavail * (double)disk.f_frsize);
}

bool lock_has_saved_work(const output_lock *held)
{
    return count_files(held, JOURNAL_PREFIX, false) > 0;
}

void lock_discard_saved_work(const output_lock *held)
{
    count_files(held, JOURNAL_PREFIX, true);
}

dbar_code lock_publish(const output_lock *held, bool replace)
{
    char parent[PATH_MAX + 8];
    snprintf(parent, sizeof parent, "%s/..", held->folder);
    if (!publish_file(held->draft, held->path, replace))
        return FAIL(DBAR_ERROR_IO, "cannot finish %s: %s", quote_name(held->path).text, strerror(errno));
    make_durable(parent); /* the name must be on the disk before the saved work goes */
    lock_discard_saved_work(held);
    return DBAR_OK;
}

void lock_release(output_lock *held)
{
    if (held->lock < 0)
        return;
    count_files(held, DRAFT_PREFIX, true);
    char path[PATH_MAX + 8];
    lock_path(held, path);
    bool spent = !lock_has_saved_work(held);
    if (spent)
        unlink(path);
    close(held->lock); /* first, since NFS keeps an open file in its folder */
    if (spent)
        rmdir(held->folder);
    held->lock = -1;
}
