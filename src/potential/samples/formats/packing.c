#include "potential/samples/formats/packing.h"

#include "base/error.h"
#include "text/span.h"

const char *const packing_names[PACKING_COUNT] = {"scale_factor", "add_offset", "_FillValue",
                                                  "missing_value"};

/* What netCDF leaves where nothing was written, unless _FillValue says otherwise. */
static const double FLOAT_FILL = 0x1.ep122, SHORT_FILL = -32767, INT_FILL = -2147483647;

typedef struct linear_map {
    double wrap, scale, offset; /* wrap is added to negative integers that stand for unsigned ones */
} linear_map;

static double unpacked(linear_map map, double stored)
{
    return (stored < 0 ? stored + map.wrap : stored) * map.scale + map.offset;
}

static void find_fills(const packing *how, linear_map map, bool is_packed, matrix *m)
{
    double usual = how->type.kind == 'f' ? FLOAT_FILL
                   : !is_packed          ? NAN
                   : how->type.size == 2 ? SHORT_FILL
                                         : INT_FILL;
    for (int i = PACKING_FILL; i <= PACKING_MISSING; i++) {
        double fill = how->is_number[i] ? how->values[i] : i == PACKING_FILL ? usual : NAN;
        if (how->type.kind == 'f' && how->type.size == sizeof(float) && fabs(fill) <= FLT_MAX)
            fill = (float)fill;
        fill = unpacked(map, fill);
        bool occurs = false;
        for (size_t at = 0; !occurs && !isnan(fill) && at < m->rows * m->columns; at++)
            occurs = creal(m->values[at]) == fill;
        if (occurs)
            m->fills[m->fill_count++] = fill;
    }
}

dbar_code packing_undo(const packing *how, matrix *m)
{
    for (int i = PACKING_SCALE; i <= PACKING_OFFSET; i++)
        if (how->given[i] && !(how->is_number[i] && isfinite(how->values[i])))
            return FAIL(DBAR_ERROR_INPUT, "its attribute %s is not one finite number; correct or remove it",
                        packing_names[i]);
    span word = {how->is_unsigned, strnlen(how->is_unsigned, sizeof how->is_unsigned)};
    linear_map map = {how->type.kind == 'i' && span_take(&word, "true") ? exp2(8 * (double)how->type.size)
                                                                        : 0,
                      how->given[PACKING_SCALE] ? how->values[PACKING_SCALE] : 1,
                      how->given[PACKING_OFFSET] ? how->values[PACKING_OFFSET] : 0};
    bool is_packed = map.wrap != 0 || map.scale != 1 || map.offset != 0;
    for (size_t i = 0; is_packed && i < m->rows * m->columns; i++)
        m->values[i] = CMPLX(unpacked(map, creal(m->values[i])), cimag(m->values[i]) * map.scale);
    find_fills(how, map, is_packed, m);
    /* As in text, binary fractions count as exact. */
    int exponent;
    if (how->type.kind == 'f')
        m->rounding = m->precision * fabs(map.offset);
    else if (fabs(frexp(map.scale, &exponent)) != 0.5)
        m->rounding = fabs(map.scale) / 2;
    return DBAR_OK;
}
