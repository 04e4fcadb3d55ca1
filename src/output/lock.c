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
#define FOLDER_SUFFIX ".resume"
#define TRIAL_PREFIX "trial-"
#define ASIDE_PREFIX "aside-"

/* The ranks of a job that was just killed may take a moment to go. */
enum { LOCK_TRIES = 30, LOCK_PAUSE_MICROSECONDS = 100000 };

/* These leave room for the folder's suffix, and for the names in it. */
enum { LONGEST_PATH = PATH_MAX - 64, LONGEST_NAME = NAME_MAX + 1 - sizeof FOLDER_SUFFIX };

static dbar_code unwritable(const char *path)
{
    return FAIL(DBAR_ERROR_INPUT, "cannot write the output %s: %s; choose another `path`",
                quote_name(path).text, strerror(errno));
}

dbar_code lock_inspect(const char *path, bool may_exist)
{
    struct stat status;
    if (strlen(path) > LONGEST_PATH || strlen(basename(path)) > LONGEST_NAME)
        return FAIL(DBAR_ERROR_INPUT,
                    "the output %s is too long to keep saved work beside it; give a `path` of at most %d "
                    "bytes, with a file name of at most %d",
                    quote_name(path).text, LONGEST_PATH, LONGEST_NAME);
    if (!*path || path[strlen(path) - 1] == '/')
        return FAIL(DBAR_ERROR_INPUT, "the output '%s' is not the name of a file; choose another `path`",
                    quote_name(path).text);
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(DBAR_ERROR_INPUT, "the output %s is a folder or a device; give a file as `path`",
                    quote_name(path).text);
    if (!may_exist && lstat(path, &status) == 0)
        return FAIL(DBAR_ERROR_INPUT,
                    "the output %s already exists; replace it with `force`, or choose another name",
                    quote_name(path).text);
    return DBAR_OK;
}

static void remove_file(int folder, const char *name)
{
    unlinkat(folder, name, 0);
}

static void set_aside(int folder, const char *name)
{
    char aside[sizeof ASIDE_PREFIX + NAME_MAX];
    snprintf(aside, sizeof aside, ASIDE_PREFIX "%s", name);
    renameat(folder, name, folder, aside);
}

static void put_back(int folder, const char *name)
{
    renameat(folder, name, folder, name + strlen(ASIDE_PREFIX));
}

/* Counts the folder's files whose names start with prefix, and visits each unless visit is NULL. */
static int visit_files(const output_lock *held, const char *prefix,
                       void (*visit)(int folder, const char *name))
{
    DIR *folder = opendir(held->folder);
    int count = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (strncmp(entry->d_name, prefix, strlen(prefix)) == 0) {
            count++;
            if (visit)
                visit(dirfd(folder), entry->d_name);
        }
    if (folder)
        closedir(folder);
    return count;
}

/* All but the saved work and the lock. */
static void remove_leftovers(const output_lock *held)
{
    visit_files(held, DRAFT_PREFIX, remove_file);
    visit_files(held, TRIAL_PREFIX, remove_file);
    visit_files(held, ASIDE_PREFIX, remove_file);
    visit_files(held, NODE_FILE_PREFIX, remove_file);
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
    snprintf(held->folder, sizeof held->folder, "%s" FOLDER_SUFFIX, path);
    snprintf(held->draft, sizeof held->draft, "%s" FOLDER_SUFFIX "/" DRAFT_PREFIX "%016llx", path,
             (unsigned long long)tag);
    snprintf(held->trial, sizeof held->trial, "%s" FOLDER_SUFFIX "/" TRIAL_PREFIX "%016llx", path,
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
    remove_leftovers(held);
    int trial = open(held->trial, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return trial >= 0 && close(trial) == 0 ? DBAR_OK : unwritable(held->folder);
}

/* NFS remembers that a name was missing, until its folder is opened again. */
static void look_again(const char *path)
{
    char parent[PATH_MAX];
    folder_of(path, parent);
    int folder = open(parent, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0)
        close(folder);
}

static bool may_write(const char *path)
{
    return faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) == 0;
}

dbar_code lock_check_shared(const output_lock *held, int rank)
{
    if (!may_write(held->trial)) {
        look_again(held->folder);
        look_again(held->trial);
    }
    if (may_write(held->trial) && may_write(held->folder))
        return DBAR_OK;
    const char *cause = errno == ENOENT ? "it does not see the files of rank 0 there" : strerror(errno);
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host - 1);
    return FAIL(DBAR_ERROR_INPUT,
                "rank %d on %s cannot write in %s: %s; the output's folder must be shared by all ranks, so "
                "give a `path` on a file system that every node can write",
                rank, host, quote_name(held->folder).text, cause);
}

dbar_code lock_check_room(const output_lock *held, double bytes)
{
    struct statvfs disk;
    if (!can_publish(held->trial, held->path))
        return unwritable(held->path);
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
    return visit_files(held, JOURNAL_PREFIX, NULL) > 0;
}

void lock_discard_saved_work(const output_lock *held)
{
    visit_files(held, JOURNAL_PREFIX, remove_file);
}

void lock_set_aside_saved_work(const output_lock *held)
{
    visit_files(held, JOURNAL_PREFIX, set_aside);
}

void lock_restore_saved_work(const output_lock *held)
{
    if (held->lock < 0 || visit_files(held, ASIDE_PREFIX, NULL) == 0)
        return;
    lock_discard_saved_work(held);
    visit_files(held, ASIDE_PREFIX, put_back);
}

dbar_code lock_publish(const output_lock *held, bool replace)
{
    char parent[PATH_MAX];
    folder_of(held->path, parent);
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
    remove_leftovers(held);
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
