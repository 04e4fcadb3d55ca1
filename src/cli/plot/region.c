#include "cli/plot/region.h"

#include "base/error.h"
#include "cli/blocks.h"
#include "text/quote.h"

/* A point this close to the line, relative to its length, is on it: a list may have only six digits. */
static const double thickness = 1e-5;

typedef struct extremes {
    region *where;
    double complex least[2], most[2]; /* the extreme points in x, and in y */
} extremes;

static dbar_code find_extremes(void *data, const table_file *file, const block *part)
{
    extremes *seen = data;
    for (size_t i = 0; i < part->count; i++) {
        double complex point = part->points[i];
        if (!(cabs(point) < 1e300))
            return FAIL(DBAR_ERROR_INPUT,
                        "%s has a point that is not finite, so it is damaged; compute it again",
                        quote_name(file->path).text);
        for (int axis = 0; axis < 2; axis++) {
            range *span = axis ? &seen->where->y : &seen->where->x;
            double coordinate = axis ? cimag(point) : creal(point);
            seen->least[axis] = coordinate < span->low ? point : seen->least[axis];
            seen->most[axis] = coordinate > span->high ? point : seen->most[axis];
            range_include(span, coordinate);
        }
    }
    return DBAR_OK;
}

static dbar_code check_line(void *data, const table_file *file, const block *part)
{
    (void)file;
    region *where = data;
    double length = cabs(where->to - where->from);
    double complex turn = length > 0 ? conj(where->to - where->from) / length : 1;
    for (size_t i = 0; where->is_line && i < part->count; i++)
        where->is_line = fabs(cimag((part->points[i] - where->from) * turn)) <= thickness * length;
    return DBAR_OK;
}

dbar_code region_find(const table_file *file, region *where)
{
    if (file->count == 0)
        return FAIL(DBAR_ERROR_INPUT, "%s holds no points; if it is a shard, join the shards with dbar merge",
                    quote_name(file->path).text);
    int64_t kind = file->points->kind;
    *where = (region){.is_lattice = kind == DBAR_POINTS_GRID || kind == DBAR_POINTS_POLAR,
                      .x = RANGE_EMPTY,
                      .y = RANGE_EMPTY};
    if (where->is_lattice)
        return DBAR_OK;
    extremes seen = {where};
    const column_set points_only = {0};
    TRY(blocks_visit(file, &points_only, find_extremes, &seen));
    where->steep =
        where->y.high - where->y.low > 1.001 * (where->x.high - where->x.low); /* a diagonal is not */
    where->from = seen.least[where->steep];
    where->to = seen.most[where->steep];
    where->is_line = true;
    return kind == DBAR_POINTS_LINE ? DBAR_OK : blocks_visit(file, &points_only, check_line, where);
}

const char *region_axis_label(const table_file *file, bool vertical)
{
    static const char *const labels[2][2] = {{"x", "y"}, {"Re k", "Im k"}};
    return labels[file->in_k][vertical];
}
