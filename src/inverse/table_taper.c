#include "inverse/table_taper.h"

#include "base/error.h"
#include "base/numeric.h"
#include "model/errors.h"

/* For a caller who names no tolerance or no points: this, on a grid of so many a side out to twice q's
 * extent. */
static const double usual_tolerance = 1e-6;
enum { USUAL_SIDE = 11 };

static bool may_pay(const outline *of_q, double decay)
{
    return decay < fastest_tapered_decay && !(of_q && isfinite(of_q->reach[OUTLINE_LEVELS - 2]));
}

static dbar_code choose_probes(const dbar_inverse_options *options, double outer, probes *chosen)
{
    dbar_points checked;
    point_set points;
    TRY(options->points ? points_read(options->points, &checked, &points)
                        : points_grid(USUAL_SIDE, M_SQRT2 * outer, &points));
    *chosen = probes_of(&points);
    return DBAR_OK;
}

dbar_code table_taper_plan(const reflection *table, const dbar_inverse_options *options, double sharp_error,
                           double decay, table_taper *self)
{
    const outline *of_q = table->of_q && table->of_q->present ? table->of_q : NULL;
    double tol = options->tol > 0 ? options->tol : usual_tolerance;
    scattering *data = &self->data;
    *self = (table_taper){.data = {.reach = samples_reach(&table->set),
                                   .sigma = options->sigma < 0 || table->sigma < 0 ? -1 : 1,
                                   .last_peak = of_q ? of_q->last_peak : 0,
                                   .is_table = true}};
    if (options->kcut > 0 || !may_pay(of_q, decay) || !(sharp_error > 0))
        return DBAR_OK;
    TRY(samples_source(&table->set, &(samples_request){.radius = data->reach, .smooth_beyond = true},
                       &data->reflection));
    TRY(scattering_locate(data, table->set.y[1] - table->set.y[0]));
    if (of_q) {
        data->outer = of_q->extent;
        data->inner = fmin(data->inner, data->outer);
        data->peak = of_q->size[0];
    }
    double allowed = taper_share * tol * fmin(1, data->peak);
    if (sharp_error <= allowed || !(allowed > 0))
        return DBAR_OK;
    probes points;
    TRY(choose_probes(options, data->outer, &points));
    TRY(taper_plan_create(data, false, options->time, allowed, &points, &self->plan));
    /* At t = 0 a peak between the taper and the table's edge is lost too. */
    double seen = options->time == 0 ? largest_flat_share * self->plan.window.end : data->reach;
    if (of_q)
        self->peaks =
            of_q->last_peak > seen && seen < outline_peaks_from * data->reach ? data->peak : of_q->peaks;
    self->chosen = self->plan.typical + self->peaks < sharp_error;
    return DBAR_OK;
}

void table_taper_free(table_taper *self)
{
    source_release(&self->data.reflection);
}
