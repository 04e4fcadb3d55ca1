#include "text/points_file.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"
#include "text/rows.h"
#include "text/text_file.h"

typedef struct point_list {
    double complex *points;
    size_t count;
} point_list;

/* Finds the two parts by the header's names where it has them, and else by position. */
static dbar_code find_parts(const text_row *row, const number **re, const number **im)
{
    bool has_xy = row_cell(row, COLUMN_X) != NULL && row_cell(row, COLUMN_Y) != NULL;
    *re = row_cell(row, has_xy ? COLUMN_X : COLUMN_RE);
    *im = row_cell(row, has_xy ? COLUMN_Y : COLUMN_IM);
    if (*re != NULL && *im != NULL)
        return DBAR_OK;
    if (row->count != 2)
        return FAIL(DBAR_ERROR_INPUT,
                    "it has %zu numbers; write re,im or one complex number a row, with semicolons between "
                    "numbers that have decimal commas, or name the columns re and im in a header",
                    row->count);
    if (row->is_extra[0] || row->is_extra[1])
        return FAIL(DBAR_ERROR_INPUT, "by the header, its two columns are not the parts of one number; name "
                                      "them re and im, or remove the one that is no part of the point");
    bool swapped = row->roles[0] == COLUMN_IM || row->roles[0] == COLUMN_Y || row->roles[1] == COLUMN_RE ||
                   row->roles[1] == COLUMN_X;
    if (swapped &&
        (row->roles[0] == row->roles[1] || row->roles[0] == COLUMN_OTHER || row->roles[1] == COLUMN_OTHER))
        return FAIL(DBAR_ERROR_INPUT, "the header leaves the order of the columns unclear; name them re and "
                                      "im, or put # before it if it is a title");
    *re = &row->cells[swapped];
    *im = &row->cells[!swapped];
    return DBAR_OK;
}

static dbar_code row_point(const text_row *row, double complex *point)
{
    if (row->count == 1) {
        const number *only = &row->cells[0];
        if (!only->is_complex && (row->roles[0] == COLUMN_IM || row->roles[0] == COLUMN_Y))
            return FAIL(DBAR_ERROR_INPUT, "the header names an imaginary part alone; add a column re");
        *point = CMPLX(only->part[0], only->part[1]);
        return DBAR_OK;
    }
    const number *re = NULL, *im = NULL;
    TRY(find_parts(row, &re, &im));
    if (re->is_complex || im->is_complex)
        return FAIL(DBAR_ERROR_INPUT,
                    "a complex number shares its row; write one complex number a row, or re,im");
    *point = CMPLX(re->part[0], im->part[0]);
    return DBAR_OK;
}

static dbar_code add_point(void *data, const text_row *row)
{
    point_list *list = data;
    double complex point;
    TRY(row_point(row, &point));
    if (!is_finite_complex(point))
        return FAIL(DBAR_ERROR_INPUT, "a number is missing, NaN or infinite; correct or remove the row");
    double complex *points = rows_grow(list->points, list->count, sizeof *points);
    if (points == NULL)
        return FAIL_MEMORY();
    list->points = points;
    points[list->count++] = point;
    return DBAR_OK;
}

dbar_code points_stream_read(FILE *file, double complex **points, size_t *count)
{
    point_list list = {0};
    char *text = NULL;
    size_t length = 0;
    dbar_code code = text_file_read(file, &text, &length);
    if (code == DBAR_OK)
        code = rows_read((span){text, length}, add_point, &list);
    free(text);
    if (code != DBAR_OK) {
        free(list.points);
        list = (point_list){0};
    }
    *points = list.points;
    *count = list.count;
    return code;
}

dbar_code points_file_read(const char *path, double complex **points, size_t *count)
{
    FILE *file = NULL;
    dbar_code code = file_open(path, &file);
    if (code == DBAR_OK) {
        code = points_stream_read(file, points, count);
        fclose(file);
    }
    return file_blame(path, code);
}
