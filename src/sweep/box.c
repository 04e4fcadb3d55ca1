#include "sweep/box.h"

#include <stdlib.h>

#include "base/error.h"
#include "model/costs.h"
#include "sweep/keys.h"

enum { LEAST_PROBE_NODES = 24 };

/* Other lines of a plane may need this many more nodes than those probed. A patch that misses by less than
 * most_refitted grows by the factor before that, and any other is split. */
static const double unprobed_margin = 1.04, refit_growth = 1.25, most_refitted = 1e3;

static int round_nodes(double nodes)
{
    return 8 * (int)ceil(nodes / 8);
}

static double affordable_solves(const patch_tree *self, const box *part)
{
    return (double)part->count * self->weight / least_interpolation_gain;
}

static box_state split_or_give_up(const box *part)
{
    return part->path < KEY_BOXES / 4 ? BOX_SPLIT : BOX_DIRECT;
}

/* The fewest nodes along an axis between which no peak of R can hide. */
static double least_nodes(const patch_tree *self, const box *part, int axis)
{
    double width = (part->shape.high[axis] - part->shape.low[axis]) * self->solver->potential->facts.radius;
    return M_PI_2 * width / widest_node_gap;
}

void box_begin(const patch_tree *self, box *fresh)
{
    const patch_shape *shape = &fresh->shape;
    bool planar = symmetry_dimensions(&self->map) == 2;
    double most = affordable_solves(self, fresh);
    most = planar ? sqrt(most) : 0.5 * most;
    for (int axis = 0; axis < 2; axis++)
        fresh->shape.nodes[axis] = axis && !planar ? 1 : 8 * (int)(fmin(most, PATCH_MAX_NODES) / 8);
    bool formula_serves =
        cabs(patch_nearest(shape)) * self->solver->potential->facts.radius >= self->solver->formula_from;
    bool too_wide =
        fmax(least_nodes(self, fresh, 0), planar ? least_nodes(self, fresh, 1) : 0) > shape->nodes[0];
    fresh->state = shape->nodes[0] < LEAST_PROBE_NODES || formula_serves ? BOX_DIRECT
                   : too_wide                                            ? split_or_give_up(fresh)
                                                                         : BOX_PROBING;
}

/* The segment along one axis that passes nearest to the origin, where R mostly varies most. */
static patch_shape probe_shape(const box *part, int axis)
{
    patch_shape line = part->shape;
    line.low[!axis] = line.high[!axis] =
        axis ? creal(patch_nearest(&part->shape)) : cimag(patch_nearest(&part->shape));
    line.nodes[!axis] = 1;
    return line;
}

int box_solve_count(const patch_tree *self, const box *part)
{
    if (part->state == BOX_PROBING)
        return symmetry_dimensions(&self->map) * part->shape.nodes[0];
    return part->state == BOX_FITTING || part->state == BOX_REFITTING
               ? patch_size(&part->shape) + PATCH_CHECKS
               : 0;
}

void box_solve(const patch_tree *self, const box *part, int index, uint64_t *key, double complex *k)
{
    patch_shape shape = part->shape;
    if (part->state == BOX_PROBING) {
        shape = probe_shape(part, index / part->shape.nodes[0]);
        index %= part->shape.nodes[0];
    }
    *key = key_of_node(self->sweep, part->path, shape.nodes, index);
    if (k)
        *k = symmetry_unfold(&self->map, patch_point(&shape, index));
}

void box_after_probe(const patch_tree *self, box *part, const int needed[2])
{
    int dimensions = symmetry_dimensions(&self->map);
    part->state = needed[0] && needed[dimensions - 1] ? BOX_FITTING : split_or_give_up(part);
    /* A segment's probe already has its nodes. */
    for (int axis = 0; part->state == BOX_FITTING && dimensions == 2 && axis < 2; axis++)
        part->shape.nodes[axis] =
            MIN(PATCH_MAX_NODES,
                round_nodes(fmax(least_nodes(self, part, axis), unprobed_margin * needed[axis] + 1)));
}

/* The worst of some solves. */
typedef struct summary {
    double error, sensitivity;
    int spoilt; /* how many have errors that leave no room for interpolating */
} summary;

static double target(const patch_tree *self, double sensitivity)
{
    return allowed_error(&self->solver->potential->facts, self->solver->tol, 0, sensitivity);
}

double box_probe_accuracy(const patch_tree *self, double sensitivity)
{
    return (symmetry_dimensions(&self->map) == 2 ? plane_probe_share : line_probe_share) *
           target(self, sensitivity);
}

static dbar_code read_solves(const patch_tree *self, const box *part, int count, patch_data *data,
                             summary *worst)
{
    bool focusing = self->solver->potential->facts.sigma < 0;
    *data = (patch_data){malloc(count * sizeof *data->coefficients),
                         focusing ? malloc(count * sizeof(float)) : NULL};
    if (!data->coefficients || (focusing && !data->singular))
        return FAIL_MEMORY();
    for (int i = 0; i < count; i++) {
        uint64_t key;
        outcome solved;
        box_solve(self, part, i, &key, NULL);
        TRY(store_get(self->saved, key, &solved));
        data->coefficients[i] = solved.value;
        if (focusing)
            data->singular[i] = 1 / solved.condition;
        worst->error = solved.error <= worst->error ? worst->error : solved.error;
        worst->sensitivity = fmax(worst->sensitivity, solved.sensitivity);
        worst->spoilt +=
            !(node_error_gain * solved.error <= spoilt_node_share * target(self, solved.sensitivity));
    }
    return DBAR_OK;
}

static dbar_code judge_probe(const patch_tree *self, box *part, const patch_data *data, const summary *worst)
{
    int needed[2] = {0, 0}, nodes = part->shape.nodes[0];
    patch_shape line = {.nodes = {nodes, 1}};
    for (int axis = 0; axis < symmetry_dimensions(&self->map) && !worst->spoilt; axis++) {
        double complex *values = data->coefficients + axis * nodes;
        TRY(patch_fit(&line, values));
        /* The nodes' own errors make a floor under the tail. */
        needed[axis] = patch_nodes_needed(
            values, nodes, fmax(box_probe_accuracy(self, worst->sensitivity), 0.5 * worst->error));
    }
    bool hopeless = 10 * worst->spoilt > 9 * box_solve_count(self, part);
    box_after_probe(self, part, needed);
    part->state = hopeless ? BOX_DIRECT : part->state;
    return DBAR_OK;
}

static dbar_code judge_fit(const patch_tree *self, box *part, const patch_data *data, const summary *worst)
{
    patch_shape *shape = &part->shape;
    double complex places[PATCH_CHECKS], fitted[PATCH_CHECKS];
    for (int i = 0; i < PATCH_CHECKS; i++)
        places[i] = patch_point(shape, patch_size(shape) + i);
    TRY(patch_fit(shape, data->coefficients));
    TRY(patch_evaluate(shape, data->coefficients, PATCH_CHECKS, places, fitted));
    double tail[] = {patch_tail(shape, data->coefficients, 0), patch_tail(shape, data->coefficients, 1)},
           miss = 0;
    for (int i = 0; i < PATCH_CHECKS; i++)
        miss = fmax(miss, cabs(fitted[i] - data->coefficients[patch_size(shape) + i]));
    part->error = node_error_gain * worst->error + fmax(tail[0] + tail[1], check_margin * miss);
    part->sensitivity = (float)worst->sensitivity;
    double allowed = target(self, worst->sensitivity);
    /* R can hide an exceptional point, but the smallest singular value cannot. */
    bool unsafe = worst->spoilt || (data->singular && patch_may_vanish(shape, data->singular));
    if (!unsafe && part->error <= allowed) {
        part->state = BOX_PATCH;
        return DBAR_OK;
    }
    patch_shape larger = *shape;
    for (int axis = 0; axis < 2; axis++)
        if (tail[axis] > growing_tail_share * allowed)
            larger.nodes[axis] = MIN(PATCH_MAX_NODES, round_nodes(refit_growth * shape->nodes[axis]));
    bool grow = !unsafe && part->state == BOX_FITTING && part->error < most_refitted * allowed &&
                patch_size(&larger) > patch_size(shape) &&
                patch_size(&larger) <= affordable_solves(self, part);
    *shape = larger;
    part->state = grow ? BOX_REFITTING : split_or_give_up(part);
    return DBAR_OK;
}

dbar_code box_judge(const patch_tree *self, box *part)
{
    patch_data data;
    summary worst = {0};
    dbar_code code = read_solves(self, part, box_solve_count(self, part), &data, &worst);
    if (!code)
        code = (part->state == BOX_PROBING ? judge_probe : judge_fit)(self, part, &data, &worst);
    free(data.coefficients);
    free(data.singular);
    return code;
}

dbar_code box_load(const patch_tree *self, const box *part, patch_data *data)
{
    TRY(read_solves(self, part, patch_size(&part->shape), data, &(summary){0}));
    return patch_fit(&part->shape, data->coefficients);
}
