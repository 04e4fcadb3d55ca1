#include "solver/workshop.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/hash.h"
#include "base/numeric.h"
#include "base/system.h"
#include "solver/arnoldi.h"

enum { PARTITIONS = 2 * GRID_MAX_PANELS, PREDICTIONS = 2048, GRIDS = 96, LEAST_KRYLOV = 3 };

static const double shelf_bytes = 100e6;

typedef struct remembered {
    uint64_t key; /* or, for a grid, when it was last used */
    const partition *panels;
    panel_size *size;
    grid *mesh;
    double bytes;
} remembered;

/* Whatever decides on eviction is the same on all peers, since building a grid is collective. */
struct grid_shelf {
    partition *partitions[PARTITIONS];
    remembered predictions[PREDICTIONS], grids[GRIDS];
    uint64_t clock;
    double bytes;
};

static int peer_count(const workshop *shop)
{
    return shop->options.peers ? shop->options.peers->size : 1;
}

static dbar_code agree(const workshop *shop, dbar_code code)
{
    const grid_peers *peers = shop->options.peers;
    return peers ? peers->agree(peers->context, code) : code;
}

dbar_code workshop_create(const dbar_potential *potential, const workshop_options *options, workshop **made)
{
    workshop *shop = calloc(1, sizeof *shop);
    *made = NULL;
    if (!shop)
        return FAIL_MEMORY();
    *shop = (workshop){potential, *options, .shelf = calloc(1, sizeof *shop->shelf),
                       .arnoldi = malloc(sizeof *shop->arnoldi)};
    dbar_code code = shop->shelf && shop->arnoldi ? kernel_choose(&shop->loops) : FAIL_MEMORY();
    if (code)
        workshop_destroy(shop);
    else
        *made = shop;
    return code;
}

static void forget(remembered *entry)
{
    grid_destroy(entry->mesh);
    free(entry->size);
    *entry = (remembered){0};
}

static dbar_code remember(remembered *entry, uint64_t key, const layout *plan)
{
    size_t bytes = plan->panels->q.count * sizeof *plan->size;
    *entry = (remembered){key, plan->panels, malloc(bytes), NULL, 0};
    if (!entry->size) {
        forget(entry);
        return FAIL_MEMORY();
    }
    memcpy(entry->size, plan->size, bytes);
    return DBAR_OK;
}

static void release_vectors(workshop *shop, int first)
{
    for (int i = first; i < VECTOR_COUNT; i++) {
        free(shop->vector[i]);
        shop->vector[i] = NULL;
    }
}

void workshop_destroy(workshop *shop)
{
    if (!shop)
        return;
    for (int i = 0; shop->shelf && i < GRIDS; i++)
        forget(&shop->shelf->grids[i]);
    for (int i = 0; shop->shelf && i < PREDICTIONS; i++)
        forget(&shop->shelf->predictions[i]);
    for (int i = 0; shop->shelf && i < PARTITIONS; i++)
        partition_destroy(shop->shelf->partitions[i]);
    release_vectors(shop, 0);
    free(shop->shelf);
    free(shop->arnoldi);
    free(shop);
}

/* Nearby k share a grid: sizes are rounded up to steps of a half plus 2%, and accuracies to octaves. */
static int level_of(double size)
{
    return (int)ceil(log1p(size / 25) / 0.02 - 1e-9);
}

double workshop_level_size(double size)
{
    return 25 * expm1(0.02 * level_of(size));
}

static int octave_of(double accuracy)
{
    return ilogb(fmax(accuracy, DBL_MIN));
}

static bool recall(const workshop *shop, uint64_t key, layout *plan)
{
    const remembered *entry = &shop->shelf->predictions[key % PREDICTIONS];
    if (!entry->size || entry->key != key)
        return false;
    plan->panels = entry->panels;
    memcpy(plan->size, entry->size, plan->panels->q.count * sizeof *plan->size);
    return true;
}

static dbar_code memorise(workshop *shop, uint64_t key, const layout *plan)
{
    remembered *entry = &shop->shelf->predictions[key % PREDICTIONS];
    forget(entry);
    return remember(entry, key, plan);
}

static uint64_t learnt_key(double size, double tol)
{
    return hash_bytes(level_of(size), &tol, sizeof tol);
}

bool workshop_recall(const workshop *shop, double size, double tol, layout *plan)
{
    return recall(shop, learnt_key(size, tol), plan);
}

dbar_code workshop_learn(workshop *shop, double size, double tol, const layout *plan)
{
    return agree(shop, memorise(shop, learnt_key(size, tol), plan));
}

static dbar_code predict(workshop *shop, double size, double accuracy, bool graded, layout *plan)
{
    const workshop_options *options = &shop->options;
    uint64_t key = hash_word(hash_word(graded + 1, level_of(size)), octave_of(accuracy));
    if (recall(shop, key, plan))
        return DBAR_OK;
    size = workshop_level_size(size);
    int cuts = options->nr || options->nphi ? peer_count(shop) : layout_cuts(size, peer_count(shop));
    partition **panels = &shop->shelf->partitions[2 * (cuts - 1) + graded];
    if (!*panels)
        TRY(partition_create(shop->potential, cuts, graded, panels));
    layout_predict(*panels, &shop->potential->facts, size, ldexp(1, octave_of(accuracy)), plan);
    for (int i = 0; i < plan->panels->q.count; i++) {
        plan->size[i].nr = options->nr ? options->nr : plan->size[i].nr;
        plan->size[i].nphi = options->nphi ? options->nphi : plan->size[i].nphi;
    }
    layout_round(plan);
    return memorise(shop, key, plan);
}

dbar_code workshop_layout(workshop *shop, double size, double accuracy, bool graded, layout *plan)
{
    return agree(shop, predict(shop, size, accuracy, graded, plan));
}

static double field_bytes(const workshop *shop, const layout *plan)
{
    return 16 * layout_points(plan) / peer_count(shop);
}

double workshop_bytes(const workshop *shop, const layout *plan)
{
    /* The tables are as large as a field, and the dual problem is rare at sizes where memory matters. */
    return field_bytes(shop, plan) * (1 + VECTOR_DUAL + LEAST_KRYLOV + 1);
}

static dbar_code build_grid(workshop *shop, const layout *plan, double bytes, remembered **built)
{
    struct grid_shelf *shelf = shop->shelf;
    remembered *oldest;
    for (bool room = false; !room;) {
        remembered *empty = NULL;
        oldest = NULL;
        for (remembered *entry = shelf->grids; entry < shelf->grids + GRIDS; entry++)
            if (!entry->mesh)
                empty = entry;
            else if (!oldest || entry->key < oldest->key)
                oldest = entry;
        *built = empty;
        room = !oldest || (empty && shelf->bytes + bytes <= fmin(shelf_bytes, 0.1 * shop->options.memory));
        if (!room) {
            shelf->bytes -= oldest->bytes;
            forget(oldest);
        }
    }
    const partition *panels = plan->panels;
    int share = panels->cuts / peer_count(shop), rank = shop->options.peers ? shop->options.peers->rank : 0;
    int first = 0, count = 0;
    for (int i = 0; i < panels->q.count; i++) {
        first += panels->part[i] / share < rank;
        count += panels->part[i] / share == rank;
    }
    dbar_code code = agree(shop, remember(*built, 0, plan));
    if (!code)
        code = grid_create(&panels->q, plan->size, first, count, panels->window, shop->options.peers,
                           &shop->pulse, shop->loops, &(*built)->mesh);
    if (code)
        forget(*built);
    else
        shelf->bytes += (*built)->bytes = bytes;
    return code;
}

dbar_code workshop_use(workshop *shop, const layout *plan)
{
    struct grid_shelf *shelf = shop->shelf;
    double bytes = field_bytes(shop, plan), fields = shop->options.memory / bytes;
    if (workshop_bytes(shop, plan) > shop->options.memory)
        return FAIL(DBAR_ERROR_MEMORY,
                    "the grid needs %.3g GB a rank, and there are %.3g GB; use more ranks per k",
                    1e-9 * workshop_bytes(shop, plan), 1e-9 * shop->options.memory);
    remembered *found = NULL;
    for (remembered *entry = shelf->grids; !found && entry < shelf->grids + GRIDS; entry++)
        if (entry->panels == plan->panels &&
            memcmp(entry->size, plan->size, plan->panels->q.count * sizeof *plan->size) == 0)
            found = entry;
    if (!found) {
        shop->mesh = NULL;
        TRY(build_grid(shop, plan, 1.5 * bytes, &found));
    }
    found->key = ++shelf->clock;
    shop->mesh = found->mesh;
    shop->krylov_limit = (int)fmax(LEAST_KRYLOV, fmin(MAX_KRYLOV, 0.8 * fields - VECTOR_BASIS - 3));
    /* Vectors left from a larger grid serve as well, unless a long basis of them would not fit. */
    double held = 8.0 * (double)shop->capacity * (shop->krylov_limit + VECTOR_BASIS);
    if (shop->mesh->doubles > shop->capacity ||
        (held > shop->options.memory && shop->capacity > shop->mesh->doubles + shop->mesh->doubles / 4)) {
        release_vectors(shop, 0);
        shop->capacity = shop->mesh->doubles;
    }
    TRY(grid_activate(shop->mesh));
    return workshop_need(shop, VECTOR_WEIGHT);
}

dbar_code workshop_need(workshop *shop, int index)
{
    if (!shop->vector[index])
        shop->vector[index] = system_allocate(shop->capacity * sizeof(double));
    return agree(shop, shop->vector[index] ? DBAR_OK : FAIL_MEMORY());
}
