#include "potential/samples/formats/array.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

double scalar_read(scalar_type type, const void *bytes)
{
    union {
        double f8;
        float f4;
        uint8_t u1;
        uint16_t u2;
        uint32_t u4;
        uint64_t u8;
    } stored = {0};
    memcpy(&stored, bytes, type.size);
    if (type.kind == 'f')
        return type.size == sizeof(float) ? stored.f4 : stored.f8;
    uint64_t bits = type.size == 1   ? stored.u1
                    : type.size == 2 ? stored.u2
                    : type.size == 4 ? stored.u4
                                     : stored.u8;
    uint64_t sign = (uint64_t)1 << (8 * type.size - 1);
    if (type.kind == 'i' && (bits & sign) != 0)
        return -(double)((~bits & (sign - 1)) + 1);
    return (double)bits;
}

double scalar_precision(scalar_type type)
{
    if (type.kind != 'f' || type.size >= sizeof(double))
        return 0;
    return type.size >= sizeof(float) ? FLT_EPSILON / 2 : 0x1p-8; /* the coarser of the two half formats */
}

double scalar_read_swapped(scalar_type type, const unsigned char *bytes, bool swapped)
{
    unsigned char native[sizeof(double)];
    for (size_t i = 0; swapped && i < type.size; i++)
        native[i] = bytes[type.size - 1 - i];
    return scalar_read(type, swapped ? native : bytes);
}

bool machine_is_little_endian(void)
{
    const uint16_t one = 1;
    return *(const unsigned char *)&one == 1;
}

dbar_code refuse_truncated(void)
{
    return FAIL(DBAR_ERROR_INPUT, "the file is truncated; copy or save it again");
}

array_shape shape_squeeze(size_t rank, const size_t *sizes)
{
    array_shape shape = {rank, rank == 1 ? sizes[0] : 1, 1, {0, 0}};
    for (size_t i = 0; rank > 1 && i < rank; i++) {
        if (sizes[i] == 1 && shape.rank > 2)
            shape.rank--;
        else
            shape = (array_shape){shape.rank, shape.columns, sizes[i], {shape.axes[1], i}};
    }
    return shape;
}

dbar_code matrix_allocate_shape(array_shape shape, matrix *out)
{
    if (shape.rank > 2)
        return FAIL(
            DBAR_ERROR_INPUT,
            "the array has %zu dimensions longer than 1; save one frame, as a real or complex 2-D array",
            shape.rank);
    return matrix_allocate(shape.rows, shape.columns, out);
}

size_t range_count(double base, double limit, double step)
{
    double steps = (limit - base) / step * (1 + 4 * DBL_EPSILON);
    return steps >= 0 && steps < SAMPLES_MAX_COUNT ? (size_t)steps + 1 : 0;
}

dbar_code matrix_from_range(double base, double limit, double step, matrix *out)
{
    TRY(matrix_allocate(1, range_count(base, limit, step), out));
    for (size_t i = 0; i < out->columns; i++)
        out->values[i] = base + (double)i * step;
    return DBAR_OK;
}

dbar_code matrix_allocate(size_t rows, size_t columns, matrix *out)
{
    if (rows == 0 || columns == 0)
        return FAIL(DBAR_ERROR_INPUT, "the array is empty; save a 2-D array of samples");
    if (rows > SAMPLES_MAX_COUNT / columns)
        return FAIL(DBAR_ERROR_INPUT, "%zu x %zu samples exceed the limit of %d; use a coarser grid", rows,
                    columns, SAMPLES_MAX_COUNT);
    *out = (matrix){.rows = rows, .columns = columns, .values = calloc(rows * columns, sizeof *out->values)};
    return out->values == NULL ? FAIL_MEMORY() : DBAR_OK;
}

dbar_code matrix_transpose(matrix *m)
{
    matrix turned;
    TRY(matrix_allocate(m->columns, m->rows, &turned));
    for (size_t row = 0; row < m->rows; row++)
        for (size_t column = 0; column < m->columns; column++)
            turned.values[column * m->rows + row] = m->values[row * m->columns + column];
    free(m->values);
    m->values = turned.values;
    m->rows = turned.rows;
    m->columns = turned.columns;
    return DBAR_OK;
}

void labelled_array_drop_axes(labelled_array *array)
{
    free(array->x.values);
    free(array->y.values);
    array->x = array->y = (axis){0};
}

void labelled_array_free(labelled_array *array)
{
    free(array->data.values);
    labelled_array_drop_axes(array);
    *array = (labelled_array){0};
}

dbar_code axis_take(const matrix *from, size_t first, size_t count, size_t stride, axis *out)
{
    *out = (axis){count, malloc(count * sizeof *out->values), from->rounding};
    if (out->values == NULL)
        return FAIL_MEMORY();
    for (size_t i = 0; i < count; i++) {
        double complex value = from->values[first + i * stride];
        out->values[i] = cimag(value) == 0 ? creal(value) : NAN;
        out->rounding = fmax(out->rounding, from->precision * fabs(creal(value)));
    }
    return DBAR_OK;
}

bool axis_is_even(const axis *line)
{
    double step = axis_step(line->values, line->count);
    for (size_t i = 0; i < line->count; i++)
        if (!(fabs(line->values[i] - line->values[0] - (double)i * step) < fabs(step) / 8))
            return false;
    return true;
}

double request_coordinate(const samples_request *request, size_t i, size_t count)
{
    double extent = request->extent != 0 ? request->extent : request->radius;
    return extent * ((double)(2 * i) / (double)(request->periodic ? count : count - 1) - 1);
}

dbar_code axis_straighten(axis *line, char name, double *moved)
{
    double first = line->values[0], last = line->values[line->count - 1];
    double step = axis_step(line->values, line->count), size = fmax(fabs(first), fabs(last));
    if (!(fabs(step) > 1e-100 && size < 1e100))
        return FAIL(DBAR_ERROR_INPUT, "the %c coordinates run from %g to %g; give a grid across the disk",
                    name, first, last);
    double allowed = fmin(fmax(2.5 * line->rounding, 1e-6 * size), fabs(step) / 4);
    for (size_t i = 0; i < line->count; i++) {
        double even = i + 1 == line->count ? last : first + (double)i * step;
        if (!(fabs(line->values[i] - even) <= allowed))
            return FAIL(DBAR_ERROR_INPUT,
                        "the %c coordinates are not in equal steps (%.9g stands where %.9g should); sample "
                        "on a uniform grid",
                        name, line->values[i], even);
        *moved = fmax(*moved, fabs(line->values[i] - even));
        line->values[i] = even;
    }
    return DBAR_OK;
}

void samples_count_displacement(samples *set, const samples_request *request, double distance)
{
    double reach = request->radius > 0 ? request->radius : samples_reach(set);
    if (distance <= 16 * DBL_EPSILON * reach)
        return;
    double slopes = 0, sizes = 0;
    for (size_t row = 0; row + 1 < set->rows; row++) {
        for (size_t column = 0; column < set->columns; column++) {
            size_t next = (column + 1) % set->columns;
            const double complex *line = set->values + row * set->columns;
            double complex z = samples_point(set, request, row, column);
            double complex above = samples_point(set, request, row + 1, column);
            double complex beside = samples_point(set, request, row, next);
            double slope = cabs(line[set->columns + column] - line[column]) / cabs(above - z) +
                           (next == column ? 0 : cabs(line[next] - line[column]) / cabs(beside - z));
            if (fmax(cabs(z), fmax(cabs(above), cabs(beside))) < reach && isfinite(slope)) {
                slopes += slope;
                sizes += cabs(line[column]);
            }
        }
    }
    if (sizes > 0)
        set->precision += distance * slopes / sizes;
}
