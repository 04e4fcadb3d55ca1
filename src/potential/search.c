#include "potential/search.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "model/errors.h"

/* These bound the time that a search takes. Once a cause has had its sure share of the cuts, it keeps about
 * one waiting cell for every so many cuts that are left. */
enum { MOST_CUTS = 32768, SURE_SHARES = 16, CUTS_FOR_EACH_CELL = 128, FEWEST_CELLS = 8, DRAWS_A_CENSUS = 32 };
static const double most_operations = 4e6; /* cuts times the length of the formula */

static const double finest_cell = 1e-13;   /* of its radius; or of the ring's, at the origin */
static const double largest_sharp = 1e100; /* stands for an infinite bound, so that area still counts */
static const double cured_share = 0.01;    /* of the sharp part, left on a line along which q is smooth */
static const double widest_ratio = 4;      /* radii further apart are cut at their geometric mean */

typedef struct candidate {
    polar_cell cell;
    double weight;
    uint64_t ignored;
    double sharp, hidden; /* hidden is sharp times the area, over pi */
    int cause;
} candidate;

typedef struct search {
    const source *function;
    double outer;
    candidate *heap; /* with the most hidden first */
    size_t waiting, left,
        sure; /* cells in the heap; cuts still to make, and those that each cause is sure of */
    size_t cuts[CAUSE_COUNT];
    double total[CAUSE_COUNT]; /* weight times hidden, over the heap at the last census */
    uint64_t draws;
} search;

/* The cell, its weight and the ignored causes must be set. */
static void push(search *self, candidate next)
{
    const polar_cell *cell = &next.cell;
    cell_bounds bounds = self->function->bound(self->function->data, cell, next.ignored);
    next.sharp = fmin(bounds.sharp, largest_sharp);
    next.hidden =
        next.sharp * interval_middle(cell->r) * interval_width(cell->r) * interval_width(cell->phi) / M_PI;
    next.cause = bounds.cause;
    size_t at = self->waiting++;
    for (; at > 0 && self->heap[(at - 1) / 2].hidden < next.hidden; at = (at - 1) / 2)
        self->heap[at] = self->heap[(at - 1) / 2];
    self->heap[at] = next;
}

static candidate pop(search *self)
{
    candidate *heap = self->heap, top = heap[0], last = heap[--self->waiting];
    size_t at = 0;
    for (size_t child = 1; child < self->waiting; at = child, child = 2 * at + 1) {
        child += child + 1 < self->waiting && heap[child + 1].hidden > heap[child].hidden;
        if (heap[child].hidden <= last.hidden)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

/* Whether q is smooth on the middle arc of the cell, or on its middle ray. */
static bool is_cured(const search *self, const candidate *top, bool on_arc)
{
    polar_cell line = top->cell;
    interval *side = on_arc ? &line.r : &line.phi;
    side->low = side->high = interval_middle(*side);
    return self->function->bound(self->function->data, &line, top->ignored).sharp <= cured_share * top->sharp;
}

/* Cuts the longer side, unless only the other matters, as for a thin ring. False if it is too short. */
static bool cut(search *self, const candidate *top)
{
    candidate first = *top, second = *top;
    interval r = top->cell.r, phi = top->cell.phi;
    bool radially = interval_width(r) > r.high * interval_width(phi);
    if (is_cured(self, top, !radially) && !is_cured(self, top, radially))
        radially = !radially;
    if (radially ? interval_width(r) < finest_cell * (r.low > 0 ? r.high : self->outer)
                 : interval_width(phi) < finest_cell)
        return false;
    if (radially)
        first.cell.r.high = second.cell.r.low =
            r.low > 0 && r.high > widest_ratio * r.low ? sqrt(r.low * r.high) : interval_middle(r);
    else
        first.cell.phi.high = second.cell.phi.low = interval_middle(phi);
    push(self, first);
    push(self, second);
    self->left--;
    self->cuts[top->cause]++;
    return true;
}

/* Russian roulette: a cell with too small a share of its cause goes on by chance, with a weight that makes up
 * for those that do not. They are left to the other causes. */
static bool is_thinned_out(search *self, candidate *top)
{
    if (self->cuts[top->cause] < self->sure)
        return false;
    if (self->draws++ % DRAWS_A_CENSUS == 0) {
        memset(self->total, 0, sizeof self->total);
        for (const candidate *next = self->heap; next < self->heap + self->waiting; next++)
            self->total[next->cause] += next->weight * next->hidden;
    }
    size_t cells = MAX(FEWEST_CELLS, self->left / CUTS_FOR_EACH_CELL);
    double chance = fmin(1, (double)cells * top->weight * top->hidden / self->total[top->cause]);
    if (hash_uniform(0, self->draws) < chance) {
        top->weight /= chance;
        return false;
    }
    push(self, (candidate){top->cell, 1, top->ignored | UINT64_C(1) << top->cause});
    return true;
}

dbar_code search_cells(const source *function, interval radii, uint64_t ignored, double negligible,
                       cell_list *cells)
{
    *cells = (cell_list){0};
    if (!function->bound)
        return DBAR_OK;
    size_t cuts = (size_t)fmin(MOST_CUTS, most_operations / (double)function->operations);
    search self = {function, radii.high, malloc((cuts + 1) * sizeof(candidate)), 0, cuts, cuts / SURE_SHARES};
    cells->cell = malloc((cuts + 1) * sizeof *cells->cell);
    if (!self.heap || !cells->cell) {
        free(self.heap);
        return FAIL_MEMORY();
    }
    push(&self, (candidate){{radii, {-M_PI, M_PI}}, 1, ignored});
    while (self.waiting > 0) {
        candidate top = pop(&self);
        bool open = self.left > 0 && top.weight * top.hidden > negligible;
        if (!open || !(is_thinned_out(&self, &top) || cut(&self, &top)))
            cells->cell[cells->count++] =
                (weighted_cell){top.cell, top.weight > 1 ? thinned_margin * top.weight : 1};
    }
    free(self.heap);
    return DBAR_OK;
}

void cell_points(const weighted_cell *part, uint64_t seed, double complex z[CELL_POINTS],
                 double weights[CELL_POINTS])
{
    const polar_cell *cell = &part->cell;
    double depth = interval_width(cell->r) / CELL_SIDE, angle = interval_width(cell->phi) / CELL_SIDE;
    for (int i = 0; i < CELL_POINTS; i++) {
        int row = i / CELL_SIDE;
        double r = cell->r.low + depth * (row + hash_uniform(seed, CELL_POINTS + row));
        z[i] = r * cexp(I * (cell->phi.low + angle * (i % CELL_SIDE + hash_uniform(seed, i))));
        weights[i] = part->weight * r * depth * angle / M_PI;
    }
}
