#include "sweep/patch_tree.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "sweep/box.h"

enum { SAMPLES = 1 << 18 };

static const double cache_bytes = 100e6;

static double coordinate(double complex place, int axis)
{
    return axis ? cimag(place) : creal(place);
}

/* Cuts across the longer side. There is room for the children. */
static void halve(patch_tree *self, int index)
{
    box *parent = &self->boxes[index], *low = &self->boxes[self->count], *high = low + 1;
    const patch_shape *shape = &parent->shape;
    int axis = parent->axis = shape->high[1] - shape->low[1] > 1.01 * (shape->high[0] - shape->low[0]);
    double middle = 0.5 * (shape->low[axis] + shape->high[axis]);
    double complex *samples = self->samples + parent->first;
    size_t below = 0;
    for (size_t i = 0; i < parent->count; i++)
        if (coordinate(samples[i], axis) < middle) {
            double complex moved = samples[i];
            samples[i] = samples[below];
            samples[below++] = moved;
        }
    parent->state = BOX_SPLIT;
    parent->child = self->count;
    *low = (box){*shape, .path = 2 * parent->path, .first = parent->first, .count = below};
    *high =
        (box){*shape, .path = low->path + 1, .first = parent->first + below, .count = parent->count - below};
    low->shape.high[axis] = high->shape.low[axis] = middle;
    box_begin(self, low);
    box_begin(self, high);
    self->count += 2;
}

/* Gives children to the boxes that are BOX_SPLIT, and to theirs: two on a line, four in the plane. */
static dbar_code split_all(patch_tree *self)
{
    for (int i = 0, room = self->count; i < self->count; i++) {
        if (self->boxes[i].state != BOX_SPLIT || self->boxes[i].child)
            continue;
        if (self->count + 6 > room) {
            box *more = realloc(self->boxes, (room = 2 * self->count + 6) * sizeof *more);
            if (!more)
                return FAIL_MEMORY();
            self->boxes = more;
        }
        halve(self, i);
        for (int half = 0; half < 2 && symmetry_dimensions(&self->map) == 2; half++)
            halve(self, self->boxes[i].child + half);
    }
    return DBAR_OK;
}

dbar_code patch_tree_start(k_solver *solver, store *saved, int sweep, const point_set *points,
                           covered_fn covered, const void *data, patch_tree *self)
{
    const potential_facts *facts = &solver->potential->facts;
    uint64_t stride = points_stride(points->count, SAMPLES);
    size_t blocks = (points->count + stride - 1) / stride;
    *self = (patch_tree){solver,
                         saved,
                         sweep,
                         symmetry_map_for(points, facts->radial, facts->real),
                         malloc((blocks + 1) * sizeof *self->samples),
                         (double)stride,
                         malloc(sizeof *self->boxes),
                         1};
    if (!self->samples || !self->boxes)
        return FAIL_MEMORY();
    box *root = self->boxes;
    *root = (box){{{INFINITY, INFINITY}, {-INFINITY, -INFINITY}}, .path = 1};
    for (size_t block = 0; block < blocks; block++) {
        bool conjugate;
        uint64_t index = points_sample(points->count, stride, block);
        double complex place = symmetry_fold(&self->map, points_at(points, index), &conjugate);
        for (int axis = 0; axis < 2; axis++) {
            root->shape.low[axis] = MIN(root->shape.low[axis], coordinate(place, axis));
            root->shape.high[axis] = MAX(root->shape.high[axis], coordinate(place, axis));
        }
        if (points_twin(points, index, facts->radial, facts->real, &conjugate) == index &&
            !(covered && covered(data, points_at(points, index))))
            self->samples[root->count++] = place;
    }
    /* The samples may miss the outermost points. Any that still fall outside are solved by themselves. */
    for (int axis = 0; axis < 2 && blocks > 0; axis++) {
        double margin = (root->shape.high[axis] - root->shape.low[axis]) * (stride > 1 ? 4e-3 : 1e-9);
        root->shape.low[axis] -= margin;
        root->shape.high[axis] += margin;
    }
    box_begin(self, root);
    return split_all(self);
}

static void unload(patch_tree *self)
{
    for (int i = 0; self->loaded && i < self->count; i++) {
        free(self->loaded[i].coefficients);
        free(self->loaded[i].singular);
        self->loaded[i] = (patch_data){0};
    }
    self->loaded_bytes = 0;
}

void patch_tree_free(patch_tree *self)
{
    unload(self);
    free(self->loaded);
    free(self->samples);
    free(self->boxes);
    *self = (patch_tree){0};
}

double patch_tree_node_tol(const patch_tree *self)
{
    return self->solver->tol / node_tolerance_divisor;
}

/* The boxes that ask for solves, and where each one's begin among all. */
typedef struct round {
    const patch_tree *owner;
    int count, *box;
    uint64_t *start;
} round_list;

static bool round_item(void *data, uint64_t index, batch_item *item)
{
    const round_list *list = data;
    int low = 0, high = list->count;
    while (high - low > 1)
        *(list->start[(low + high) / 2] <= index ? &low : &high) = (low + high) / 2;
    box_solve(list->owner, &list->owner->boxes[list->box[low]], (int)(index - list->start[low]), &item->key,
              &item->k);
    item->tol = patch_tree_node_tol(list->owner);
    return true;
}

static dbar_code judge_round(patch_tree *self, const round_list *list)
{
    const team *ranks = &self->solver->work->ranks;
    uint64_t first, end;
    team_portion(ranks, list->count, &first, &end);
    box *mine = malloc((end - first + 1) * sizeof *mine), *all = NULL;
    dbar_code code = mine ? DBAR_OK : FAIL_MEMORY();
    for (uint64_t i = first; !code && i < end; i++) {
        mine[i - first] = self->boxes[list->box[i]];
        code = box_judge(self, &mine[i - first]);
    }
    size_t count = 0;
    code = team_agree(ranks, code);
    if (!code)
        code = team_gather(ranks, mine, end - first, sizeof *mine, (void **)&all, &count);
    for (int i = 0; !code && i < list->count; i++)
        self->boxes[list->box[i]] = all[i];
    free(mine);
    free(all);
    return code ? code : team_agree(ranks, split_all(self));
}

dbar_code patch_tree_build(patch_tree *self)
{
    dbar_code code = DBAR_OK;
    for (bool busy = true; busy && !code;) {
        round_list list = {self, 0, malloc(self->count * sizeof *list.box),
                           calloc(self->count + 1, sizeof *list.start)};
        code = team_agree(&self->solver->work->ranks, list.box && list.start ? DBAR_OK : FAIL_MEMORY());
        bool probing = true;
        for (int i = 0; !code && i < self->count; i++)
            if (box_solve_count(self, &self->boxes[i]) > 0) {
                list.start[list.count + 1] = list.start[list.count] + box_solve_count(self, &self->boxes[i]);
                list.box[list.count++] = i;
                probing = probing && self->boxes[i].state == BOX_PROBING;
            }
        busy = list.count > 0;
        if (busy)
            code = batch_run(
                self->solver, self->saved,
                &(batch){probing ? "probing" : "patches", list.start[list.count], round_item, &list});
        if (busy && !code)
            code = judge_round(self, &list);
        free(list.box);
        free(list.start);
    }
    return code;
}

dbar_code patch_tree_predict(patch_tree *self, patch_tree_guess_fn guess, solve_visitor visit, void *data)
{
    for (int i = 0; i < self->count; i++) {
        box *part = &self->boxes[i];
        for (int solves; (solves = box_solve_count(self, part)) > 0;) {
            /* On a line, the fit finds the probe's solves already there. */
            bool repeated = part->state != BOX_PROBING && symmetry_dimensions(&self->map) == 1;
            int step = solves / 32 | 1;
            for (int index = repeated ? patch_size(&part->shape) : 0; index < solves; index += step) {
                uint64_t key;
                double complex k;
                box_solve(self, part, index, &key, &k);
                visit(data, k, patch_tree_node_tol(self), MIN(step, solves - index));
            }
            int needed[2];
            guess(data, part, needed);
            if (part->state == BOX_PROBING)
                box_after_probe(self, part, needed);
            else
                part->state = BOX_PATCH;
        }
        if (i + 1 == self->count)
            TRY(split_all(self));
    }
    return DBAR_OK;
}

int patch_tree_find(const patch_tree *self, double complex place)
{
    const box *part = self->boxes;
    for (int axis = 0; part && axis < 2; axis++)
        if (coordinate(place, axis) < part->shape.low[axis] ||
            coordinate(place, axis) > part->shape.high[axis])
            part = NULL;
    while (part && part->state == BOX_SPLIT) {
        const box *low = &self->boxes[part->child];
        part = coordinate(place, part->axis) < low->shape.high[part->axis] ? low : low + 1;
    }
    return part && part->state == BOX_PATCH ? (int)(part - self->boxes) : -1;
}

dbar_code patch_tree_evaluate(patch_tree *self, int index, size_t count, const double complex *places,
                              outcome *results)
{
    const box *part = &self->boxes[index];
    if (!self->loaded && !(self->loaded = calloc(self->count, sizeof *self->loaded)))
        return FAIL_MEMORY();
    patch_data *data = &self->loaded[index];
    if (!data->coefficients) {
        if (self->loaded_bytes > cache_bytes)
            unload(self);
        self->loaded_bytes += 20.0 * patch_size(&part->shape);
        TRY(box_load(self, part, data));
    }
    double complex *values = malloc(count * sizeof *values);
    dbar_code code =
        values ? patch_evaluate(&part->shape, data->coefficients, count, places, values) : FAIL_MEMORY();
    for (size_t i = 0; !code && i < count; i++)
        results[i] = (outcome){
            values[i],
            part->error,
            part->sensitivity,
            data->singular ? (float)(1 / patch_blend(&part->shape, data->singular, places[i])) : NAN,
            DBAR_STATUS_UNRESOLVED,
            DBAR_METHOD_INTERPOLATED};
    free(values);
    return code;
}
