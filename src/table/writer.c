#include "table/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/error.h"
#include "base/numeric.h"
#include "table/contents.h"
#include "text/quote.h"

/* Room for what table_annotate adds. */
enum { SPARE_BYTES = 1 << 16 };

/* For each rank. Less is flushed at the end in no time, and not worth one more open. */
enum { LEAST_WRITEBACK_BYTES = 16 << 20 };

/* Open MPI copies a file's path and a suffix of its own into 256 bytes. */
enum { LONGEST_MPI_PATH = 200 };

static dbar_code write_failure(const char *path)
{
    return FAIL(DBAR_ERROR_IO, "cannot write the table %s: %s", quote_name(path).text,
                errno ? strerror(errno) : "HDF5 failed");
}

/* The lock on the output makes HDF5's own needless, and some cluster file systems refuse it. */
static hid_t open_file(const team *ranks, const char *path, bool create)
{
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    H5Pset_file_locking(access, false, true);
    if (ranks && ranks->size > 1)
        H5Pset_fapl_mpio(access, ranks->comm, MPI_INFO_NULL);
    errno = 0;
    hid_t file =
        create ? H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access) : H5Fopen(path, H5F_ACC_RDWR, access);
    H5Pclose(access);
    return file;
}

/* Where the file system cannot reserve space, a failure comes later, from the write itself. */
static bool reserve(const char *path, double bytes, int mode)
{
    int descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return false;
    bool done = fallocate(descriptor, mode, 0, (off_t)bytes) == 0 ||
                (errno != ENOSPC && errno != EDQUOT && errno != EFBIG);
    int cause = errno;
    close(descriptor);
    errno = cause;
    return done;
}

static double reserved_bytes(const table_layout *layout)
{
    return table_bytes(layout) +
           8.0 * (double)(table_is_planar(layout) ? layout->points.rows + layout->points.columns : 0) +
           SPARE_BYTES;
}

static dbar_code create_empty(const char *path, const table_layout *layout)
{
    /* First as a trial, since HDF5 cannot even close a file on a full disk. Creating gives the space back. */
    double bytes = reserved_bytes(layout);
    if (!reserve(path, bytes, 0))
        return write_failure(path);
    hid_t file = open_file(NULL, path, true);
    bool done = file >= 0 && contents_lay_out(file, layout);
    return H5Fclose(file) >= 0 && done && reserve(path, bytes, FALLOC_FL_KEEP_SIZE) ? DBAR_OK
                                                                                    : write_failure(path);
}

/* MPI-IO takes the text before a colon for a type of file system, and cannot bear a long path. Such a file
 * is reached through a descriptor of its folder. It keeps its own name, after which MPI names a semaphore. */
static bool name_for_mpi(table_writer *writer, char name[PATH_MAX])
{
    const char *path = writer->path, *slash = strrchr(path, '/');
    snprintf(name, PATH_MAX, "%s", path);
    if (writer->ranks->size > 1 && slash && (strchr(path, ':') || strlen(path) > LONGEST_MPI_PATH)) {
        name[slash + 1 - path] = '\0';
        if ((writer->folder = open(name, O_PATH | O_DIRECTORY | O_CLOEXEC)) < 0)
            return false;
        snprintf(name, PATH_MAX, "/proc/self/fd/%d%s", writer->folder, slash);
    }
    /* MPI-IO hangs if only some ranks can open the file. */
    return faccessat(AT_FDCWD, name, R_OK | W_OK, AT_EACCESS) == 0;
}

/* HDF5 requires that all ranks open a dataset that any of them changes. */
static bool open_datasets(table_writer *writer)
{
    const table_layout *layout = writer->layout;
    bool done = true;
    for (int c = 0; c < COLUMN_COUNT; c++)
        if (layout->has[c])
            done = (writer->columns[c] = H5Dopen2(writer->file, column_formats[c].name, H5P_DEFAULT)) >= 0 &&
                   done;
    if (table_lists_points(layout))
        done =
            (writer->points = H5Dopen2(writer->file, table_axis_name(layout, 0), H5P_DEFAULT)) >= 0 && done;
    return done;
}

dbar_code table_create(const team *ranks, const char *path, const table_layout *layout, table_writer *writer)
{
    dbar_code code = DBAR_OK;
    char name[PATH_MAX];
    bool done;
    *writer = (table_writer){ranks, layout, path, -1, -1};
    if (ranks->rank == 0)
        HDF5_QUIETLY(code = create_empty(path, layout));
    TRY(team_agree(ranks, code));
    TRY(team_agree(ranks, name_for_mpi(writer, name) ? DBAR_OK : write_failure(path)));
    hid_t file;
    HDF5_QUIETLY(file = open_file(ranks, name, false));
    /* Closing is collective, so a file that only some ranks have stays open. */
    TRY(team_agree(ranks, file >= 0 ? DBAR_OK : write_failure(path)));
    writer->file = file;
    if (table_bytes(layout) > (double)LEAST_WRITEBACK_BYTES * ranks->size)
        writer->writeback = open(name, O_WRONLY | O_CLOEXEC);
    HDF5_QUIETLY(done = open_datasets(writer));
    return team_agree(ranks, done ? DBAR_OK : write_failure(path));
}

static dbar_code write_cells(const table_writer *writer, hid_t dataset, cell_type type, uint64_t first,
                             uint64_t count, const void *cells)
{
    bool done;
    errno = 0;
    HDF5_QUIETLY(done = cells_transfer(dataset, type, first, count, NULL, cells));
    return done ? DBAR_OK : write_failure(writer->path);
}

dbar_code table_write(const table_writer *writer, column which, size_t frame, uint64_t first, uint64_t count,
                      const void *cells)
{
    return write_cells(writer, writer->columns[which], column_formats[which].type,
                       frame * writer->layout->points.count + first, count, cells);
}

void table_start_writeback(const table_writer *writer)
{
#ifdef SYNC_FILE_RANGE_WRITE
    if (writer->writeback >= 0)
        sync_file_range(writer->writeback, 0, 0, SYNC_FILE_RANGE_WRITE);
#else
    (void)writer;
#endif
}

dbar_code table_write_points(const table_writer *writer, uint64_t first, uint64_t count,
                             const double complex *points)
{
    return write_cells(writer, writer->points, CELL_COMPLEX, first, count, points);
}

static bool close_all(table_writer *writer, bool flush)
{
    bool done = true;
    for (int c = 0; c < COLUMN_COUNT; c++)
        done = (writer->columns[c] <= 0 || H5Dclose(writer->columns[c]) >= 0) && done;
    done = (writer->points <= 0 || H5Dclose(writer->points) >= 0) && done;
    done = (!flush || H5Fflush(writer->file, H5F_SCOPE_LOCAL) >= 0) && done;
    done = (writer->file <= 0 || H5Fclose(writer->file) >= 0) && done;
    if (writer->folder >= 0)
        close(writer->folder);
    if (writer->writeback >= 0)
        close(writer->writeback);
    *writer = (table_writer){writer->ranks, writer->layout, writer->path, -1, -1};
    return done;
}

dbar_code table_close(table_writer *writer)
{
    bool done;
    errno = 0;
    /* Only a flush makes the writes of other nodes durable before the file takes its name. */
    HDF5_QUIETLY(done = close_all(writer, true));
    return team_agree(writer->ranks, done ? DBAR_OK : write_failure(writer->path));
}

void table_abandon(table_writer *writer)
{
    if (writer->ranks)
        HDF5_QUIETLY(close_all(writer, false));
}

dbar_code table_rehearse(const team *ranks, const char *path, const table_layout *layout)
{
    struct rlimit limit;
    bool allowed = getrlimit(RLIMIT_FSIZE, &limit) != 0 || reserved_bytes(layout) <= (double)limit.rlim_cur;
    TRY(team_agree(ranks, allowed ? DBAR_OK
                                  : FAIL(DBAR_ERROR_IO,
                                         "the table would take %.3g MB, and rank %d may write files of only "
                                         "%.3g MB; raise its ulimit -f",
                                         1e-6 * reserved_bytes(layout), ranks->rank,
                                         1e-6 * (double)limit.rlim_cur)));
    table_writer writer;
    dbar_code code = table_create(ranks, path, layout, &writer);
    table_abandon(&writer);
    return team_agree(ranks, code);
}

static dbar_code annotate(const char *path, const attributes *facts, const dbar_solution *coefficients)
{
    hid_t file = open_file(NULL, path, false);
    bool done = file >= 0 && attributes_write(facts, file) &&
                (!coefficients || contents_add_coefficients(file, coefficients));
    return H5Fclose(file) >= 0 && done ? DBAR_OK : write_failure(path);
}

dbar_code table_annotate(const char *path, const attributes *facts, const dbar_solution *coefficients)
{
    dbar_code code;
    HDF5_QUIETLY(code = annotate(path, facts, coefficients));
    return code;
}
