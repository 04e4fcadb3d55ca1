/* Rows x,y,re[,im]. */
#include <stdlib.h>

#include "base/error.h"
#include "potential/samples/formats/digits.h"
#include "potential/samples/formats/readers.h"
#include "potential/samples/formats/scattered.h"
#include "text/rows.h"

enum { SLOT_X, SLOT_Y, SLOT_RE, SLOT_IM, SLOT_COUNT };

typedef struct csv_table {
    const samples_request *request;
    scattered list;
    column_digits columns[SLOT_COUNT];
} csv_table;

static bool is_inside(const samples_request *request, double complex z)
{
    return request->radius <= 0 || modulus(z) < request->radius;
}

/* Named columns go to their slots, and the others fill the free slots in order. */
static dbar_code assign_slots(const text_row *row, const number **slots)
{
    bool has_xy = false;
    for (size_t i = 0; i < row->count; i++)
        has_xy |= row->roles[i] == COLUMN_X || row->roles[i] == COLUMN_Y;
    /* Without x and y, a first pair such as "Re z, Im z" is the position. */
    bool pair_is_position =
        !has_xy && row->count > 2 && row->roles[0] != COLUMN_OTHER && row->roles[1] != COLUMN_OTHER;
    for (size_t i = 0; i < row->count; i++) {
        if (row->roles[i] == COLUMN_OTHER)
            continue;
        int slot = (int)row->roles[i] - (pair_is_position && i < 2 ? COLUMN_RE : COLUMN_X);
        if (slots[slot] != NULL)
            return FAIL(DBAR_ERROR_INPUT, "the header gives two columns one meaning; name them x,y,re,im");
        slots[slot] = &row->cells[i];
    }
    bool value_is_named = slots[SLOT_X] != NULL && slots[SLOT_Y] != NULL && slots[SLOT_RE] != NULL;
    if (value_is_named && (slots[SLOT_IM] != NULL || row->count == 3))
        return DBAR_OK;
    int free_slot = 0;
    for (size_t i = 0; i < row->count; i++) {
        while (free_slot < SLOT_COUNT && slots[free_slot] != NULL)
            free_slot++;
        if (row->roles[i] != COLUMN_OTHER)
            continue;
        if (free_slot == SLOT_COUNT || value_is_named || (row->is_extra[i] && row->count > 3))
            return FAIL(DBAR_ERROR_INPUT,
                        "it has %zu columns, whose meaning is unclear; write x,y,re or x,y,re,im, with "
                        "semicolons between numbers that have decimal commas, or name those four in a header",
                        row->count);
        slots[free_slot] = &row->cells[i];
    }
    return DBAR_OK;
}

static dbar_code add_row(void *data, const text_row *row)
{
    csv_table *table = data;
    const number *slots[SLOT_COUNT] = {NULL};
    TRY(assign_slots(row, slots));
    const number *x = slots[SLOT_X], *y = slots[SLOT_Y], *re = slots[SLOT_RE], *im = slots[SLOT_IM];
    if (x == NULL || y == NULL || re == NULL || x->part[1] != 0 || y->part[1] != 0 ||
        (im != NULL && (re->part[1] != 0 || im->part[1] != 0)))
        return FAIL(DBAR_ERROR_INPUT, "a sample needs real x and y and a value; write x,y,re or x,y,re,im");
    located_value point = {CMPLX(x->part[0], y->part[0]),
                           CMPLX(re->part[0], im != NULL ? im->part[0] : re->part[1])};
    if (!(modulus(point.z) < 1e100))
        return FAIL(DBAR_ERROR_INPUT,
                    "a coordinate is missing, NaN or above 1e100; correct or remove the row");
    digits_note(&table->columns[SLOT_X], creal(point.z), x->digits[0]);
    digits_note(&table->columns[SLOT_Y], cimag(point.z), y->digits[0]);
    if (is_inside(table->request, point.z)) {
        digits_note(&table->columns[SLOT_RE], creal(point.value), re->digits[0]);
        digits_note(&table->columns[SLOT_IM], cimag(point.value), im != NULL ? im->digits[0] : re->digits[1]);
    }
    located_value *points = rows_grow(table->list.points, table->list.count, sizeof *points);
    if (points == NULL)
        return FAIL_MEMORY();
    table->list.points = points;
    points[table->list.count++] = point;
    return DBAR_OK;
}

static void measure_rounding(csv_table *table)
{
    scattered *list = &table->list;
    column_digits *columns = table->columns;
    for (int slot = SLOT_RE; slot <= SLOT_IM; slot++)
        digits_excuse_typed(&columns[slot], table->request->break_count);
    double errors = 0, sizes = 0, farthest = 0;
    for (const located_value *point = list->points; point < list->points + list->count; point++) {
        farthest = fmax(farthest, fmax(fabs(creal(point->z)), fabs(cimag(point->z))));
        if (is_inside(table->request, point->z) && modulus(point->value) < 1e100) {
            errors += digits_rounding(&columns[SLOT_RE], creal(point->value)) +
                      digits_rounding(&columns[SLOT_IM], cimag(point->value));
            sizes += modulus(point->value);
        }
    }
    list->rounding =
        fmax(digits_rounding(&columns[SLOT_X], farthest), digits_rounding(&columns[SLOT_Y], farthest));
    list->precision = sizes > 0 ? fmin(errors / sizes, 1) : 0;
}

dbar_code csv_read(span text, const samples_request *request, samples *out)
{
    csv_table table = {.request = request};
    dbar_code code = rows_read(text, add_row, &table);
    if (code == DBAR_OK) {
        measure_rounding(&table);
        code = scattered_arrange(&table.list, request, out);
    }
    free(table.list.points);
    return code;
}
