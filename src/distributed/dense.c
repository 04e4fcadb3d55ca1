#include "distributed/dense.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/numeric.h"
#include "base/system.h"

/* ScaLAPACK and the BLACS come without headers. */
int Csys2blacs_handle(MPI_Comm comm);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void Cblacs_gridexit(int context);
void pzgetrf_(const int *rows, const int *columns, double complex *a, const int *first_row,
              const int *first_column, const int *descriptor, int *pivots, int *info);
void pzgetrs_(const char *form, const int *size, const int *count, const double complex *a,
              const int *first_row, const int *first_column, const int *descriptor, const int *pivots,
              double complex *b, const int *b_row, const int *b_column, const int *b_descriptor, int *info,
              size_t form_length);

enum { BLOCK = 128 };

/* One direction of the grid of ranks. */
typedef struct cycle {
    int ranks, own;
} cycle;

struct dense_lu {
    const team *ranks;
    int handle, context, size, height; /* height: the rows held here, at least 1 */
    cycle rows, columns;
    bool singular;
    double complex *matrix;
    int *pivots;
};

static int global_index(cycle along, int local)
{
    return (local / BLOCK * along.ranks + along.own) * BLOCK + local % BLOCK;
}

static int local_count(cycle along, int size)
{
    int count = 0;
    while (global_index(along, count) < size)
        count++;
    return count;
}

double dense_bytes(double size, int ranks)
{
    double side = size / sqrt(ranks) + BLOCK;
    /* Each rank's part must also stay within ScaLAPACK's 32-bit indices. */
    return side * side > INT_MAX ? fmax(16 * side * side, 1e15) : 16 * side * side;
}

#define DESCRIPTOR(lu, count)                                                                                \
    {                                                                                                        \
        1, (lu)->context, (lu)->size, count, BLOCK, BLOCK, 0, 0, (lu)->height                                \
    }

static void keep_own_rows(const dense_lu *lu, const double complex *whole, double complex *own)
{
    for (int i = 0, row; (row = global_index(lu->rows, i)) < lu->size; i++)
        own[i] = whole[row];
}

static dbar_code fill_and_factor(dense_lu *lu, dense_column_fn column, void *data)
{
    int width = local_count(lu->columns, lu->size), one = 1, info = 0;
    lu->height = MAX(1, local_count(lu->rows, lu->size));
    lu->matrix = system_allocate((size_t)lu->height * MAX(1, width) * sizeof *lu->matrix);
    lu->pivots = calloc(lu->height + BLOCK, sizeof *lu->pivots);
    double complex *whole = malloc(lu->size * sizeof *whole);
    dbar_code code = team_agree(lu->ranks, lu->matrix && lu->pivots && whole ? DBAR_OK : FAIL_MEMORY());
    for (int j = 0; !code && j < width; j++) {
        column(data, global_index(lu->columns, j), whole);
        keep_own_rows(lu, whole, lu->matrix + (size_t)j * lu->height);
    }
    free(whole);
    TRY(code);
    pzgetrf_(&lu->size, &lu->size, lu->matrix, &one, &one, (int[])DESCRIPTOR(lu, lu->size), lu->pivots,
             &info);
    double singular = info != 0;
    team_max(lu->ranks, &singular, 1);
    lu->singular = singular > 0;
    return DBAR_OK;
}

dbar_code dense_factor(const team *ranks, int size, dense_column_fn column, void *data, dense_lu **made)
{
    dense_lu *lu = malloc(sizeof *lu);
    dbar_code code = team_agree(ranks, lu ? DBAR_OK : FAIL_MEMORY());
    *made = NULL;
    if (code) {
        free(lu);
        return code;
    }
    int rows = (int)sqrt(ranks->size);
    while (ranks->size % rows)
        rows--;
    *lu = (dense_lu){ranks, Csys2blacs_handle(ranks->comm), .size = size};
    lu->context = lu->handle;
    Cblacs_gridinit(&lu->context, "Row", rows, ranks->size / rows);
    Cblacs_gridinfo(lu->context, &lu->rows.ranks, &lu->columns.ranks, &lu->rows.own, &lu->columns.own);
    code = fill_and_factor(lu, column, data);
    if (code)
        dense_destroy(lu);
    else
        *made = lu;
    return code;
}

dbar_code dense_solve(const dense_lu *lu, bool transposed, int count, double complex *sides)
{
    int width = local_count(lu->columns, count), one = 1, info = 0;
    size_t entries = (size_t)count * lu->size;
    double complex *own = calloc((size_t)lu->height * MAX(1, width), sizeof *own);
    dbar_code code = team_agree(lu->ranks, own ? DBAR_OK : FAIL_MEMORY());
    if (!code && !lu->singular) {
        for (int j = 0; j < width; j++)
            keep_own_rows(lu, sides + (size_t)global_index(lu->columns, j) * lu->size,
                          own + (size_t)j * lu->height);
        pzgetrs_(transposed ? "T" : "N", &lu->size, &count, lu->matrix, &one, &one,
                 (int[])DESCRIPTOR(lu, lu->size), lu->pivots, own, &one, &one, (int[])DESCRIPTOR(lu, count),
                 &info, 1);
        memset(sides, 0, entries * sizeof *sides);
        for (int j = 0; j < width; j++)
            for (int i = 0, row; (row = global_index(lu->rows, i)) < lu->size; i++)
                sides[(size_t)global_index(lu->columns, j) * lu->size + row] =
                    own[(size_t)j * lu->height + i];
        team_sum(lu->ranks, (double *)sides, 2 * entries);
    }
    for (size_t i = 0; lu->singular && i < entries; i++)
        sides[i] = NAN;
    free(own);
    return code;
}

void dense_destroy(dense_lu *lu)
{
    if (!lu)
        return;
    Cblacs_gridexit(lu->context);
    Cfree_blacs_system_handle(lu->handle);
    free(lu->matrix);
    free(lu->pivots);
    free(lu);
}
