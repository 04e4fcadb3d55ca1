#include "cli/plot/scale.h"

/* Viridis, by van der Walt and Smith (CC0). */
static const unsigned sequential[] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                      0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};

/* Equal steps round an ellipse in Oklab: hue h from 280 degrees, chroma 0.105, and lightness
 * 0.68 + 0.17 cos(h - 100 degrees). */
static const unsigned cyclic[] = {0x5b5ea1, 0x765a9c, 0x935e96, 0xb26a90, 0xd07c89, 0xe79382,
                                  0xf3ac7b, 0xf0c179, 0xded07d, 0xbdd587, 0x93d094, 0x62c29f,
                                  0x32ada7, 0x0f95aa, 0x257da9, 0x416aa5, 0x5b5ea1};

/* By code: a pale grey for "ok", and then Okabe and Ito's colours, which the colour-blind can tell apart. */
static const unsigned categorical[] = {0xe4e4e4, 0x0072b2, 0xe69f00, 0xcc79a7, 0x009e73, 0x56b4e9, 0x000000};

/* gnuplot's own arithmetic overflows near the ends of the doubles. */
static const double largest = 1e300, smallest = 1e-300;

range range_widened(range span)
{
    double size = fmax(fabs(span.low), fabs(span.high));
    if (span.low > span.high || size < smallest)
        return (range){-1, 1};
    return span.high - span.low > 1e-10 * size ? span
                                               : (range){span.low - 0.1 * size, span.high + 0.1 * size};
}

bool aspect_is_code(aspect part)
{
    return part == ASPECT_STATUS || part == ASPECT_METHOD;
}

static int first_code(aspect part)
{
    return part == ASPECT_STATUS ? DBAR_STATUS_OK : DBAR_METHOD_FUNDAMENTAL;
}

static const char *code_name(aspect part, int code)
{
    return code < first_code(part) ? NULL
           : part == ASPECT_STATUS ? dbar_status_name(code)
                                   : dbar_method_name(code);
}

static int code_count(aspect part)
{
    int count = 0;
    while (code_name(part, first_code(part) + count))
        count++;
    return count;
}

double aspect_of(aspect part, double complex value)
{
    if (!is_finite_complex(value))
        return NAN;
    if (aspect_is_code(part))
        return code_name(part, (int)creal(value)) ? creal(value) : NAN;
    double shown = part == ASPECT_PHASE       ? carg(value)
                   : part == ASPECT_REAL      ? creal(value)
                   : part == ASPECT_IMAGINARY ? cimag(value)
                                              : cabs(value);
    shown = fmax(-largest, fmin(shown, largest));
    return part == ASPECT_DECADES ? log10(shown) : part == ASPECT_ROOT ? sqrt(shown) : shown;
}

static range set_code_tics(figure *sheet, aspect part)
{
    int first = first_code(part), end = first + code_count(part);
    for (int code = first; code < end; code++)
        figure_say(sheet, "%s'%s' %d", code == first ? "(" : ", ", code_name(part, code), code);
    figure_say(sheet, ")");
    return (range){first - 0.5, end - 0.5};
}

static range set_decade_tics(figure *sheet, range span)
{
    span = span.low > span.high ? (range){-17, -16} : (range){floor(span.low), ceil(span.high)};
    span.high = fmax(span.high, span.low + 1);
    figure_say(sheet, "%g format '10^{%%.0f}'", ceil((span.high - span.low) / 9));
    return span;
}

/* Steps of 1, 2 or 5, and few enough for a small pane. gnuplot's own nonlinear axes would serve for the root,
 * but they cost system calls for every pixel. */
static range set_number_tics(figure *sheet, aspect part, range span)
{
    bool root = part == ASPECT_ROOT;
    span = range_widened(root && span.low <= span.high ? (range){span.low * span.low, span.high * span.high}
                                                       : span);
    /* A modulus starts from zero unless that would flatten it, as it would Phi1 at large k. */
    if ((root || part == ASPECT_MODULUS) && span.low < 0.25 * span.high)
        span.low = 0;
    double least = (span.high - span.low) / 8, decade = pow(10, floor(log10(least)));
    double step = decade * (least > 5 * decade ? 10 : least > 2 * decade ? 5 : 2);
    int digits = step < 1e-5 * fmax(fabs(span.low), fabs(span.high)) ? 12 : 6;
    int64_t first = (int64_t)ceil(span.low / step), last = (int64_t)floor(span.high / step);
    for (int64_t i = first; i <= last; i++) {
        double value = (double)i * step;
        figure_say(sheet, "%s'%.*g' %.17e", i == first ? "(" : ", ", digits, value,
                   root ? sqrt(value) : value);
    }
    figure_say(sheet, ")");
    return root ? (range){sqrt(span.low), sqrt(span.high)} : span;
}

range scale_set_axis(figure *sheet, const char *axis, aspect part, range span)
{
    figure_say(sheet, "set %stics ", axis);
    if (aspect_is_code(part)) {
        span = set_code_tics(sheet, part);
    } else if (part == ASPECT_PHASE) {
        figure_say(sheet, "('-π' -pi, '-π/2' -pi/2, '0' 0, 'π/2' pi/2, 'π' pi)");
        span = (range){-M_PI, M_PI};
    } else if (part == ASPECT_DECADES) {
        span = set_decade_tics(sheet, span);
    } else {
        span = set_number_tics(sheet, part, span);
    }
    figure_say(sheet, "\nset %srange [%.17e:%.17e]\n", axis, span.low, span.high);
    return span;
}

void scale_set_palette(figure *sheet, aspect part)
{
    const unsigned *colours = part == ASPECT_PHASE ? cyclic : sequential;
    int count = part == ASPECT_PHASE ? COUNT_OF(cyclic) : COUNT_OF(sequential);
    int levels = 128; /* more than the eye tells apart, and they keep the files small */
    if (aspect_is_code(part)) {
        colours = categorical + first_code(part);
        levels = count = MIN(code_count(part), (int)COUNT_OF(categorical) - first_code(part));
    }
    figure_say(sheet, "set palette maxcolors %d\nset palette defined ", levels);
    for (int i = 0; i < count; i++)
        figure_say(sheet, "%s%d '#%06x'", i ? ", " : "(", i, colours[i]);
    figure_say(sheet, ")\n");
}
