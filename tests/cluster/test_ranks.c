/* Rules that the ranks must keep, though no result shows it when they do not. Runs on any number of ranks,
 * in a scratch folder; the linker passes the calls that it watches through the functions below. */
#include "unit.h"

#include <fftw3-mpi.h>
#include <ftw.h>
#include <stdlib.h>

#include "distributed/peers.h"
#include "sweep/keys.h"
#include "sweep/store.h"
#include "table/writer.h"

enum { ROUNDS = 6, EACH_ROUND = 700, POINTS = 3000 };

static run work;
static char folder[] = "ranks-XXXXXX";
static int journals_opened, node_files_opened, datasets_opened, planner_calls, unlocked_calls;
static bool locked;

#define WATCH(type, name, parameters)                                                                        \
    type real_##name parameters __asm__("__real_" #name);                                                    \
    type watch_##name parameters __asm__("__wrap_" #name);                                                   \
    type watch_##name parameters

WATCH(int, journal_open, (const char *path, journal_name name))
{
    ++*(name.rank == NODE_FILE_RANK ? &node_files_opened : &journals_opened);
    return real_journal_open(path, name);
}

WATCH(hid_t, H5Dopen2, (hid_t file, const char *name, hid_t access))
{
    datasets_opened++;
    return real_H5Dopen2(file, name, access);
}

WATCH(void, planner_lock, (void))
{
    real_planner_lock();
    locked = true;
}

WATCH(void, planner_unlock, (void))
{
    locked = false;
    real_planner_unlock();
}

static void note_planner_call(void)
{
    planner_calls++;
    unlocked_calls += !locked;
}

WATCH(void, fftw_mpi_init, (void))
{
    note_planner_call();
    real_fftw_mpi_init();
}

WATCH(void, fftw_destroy_plan, (fftw_plan plan))
{
    note_planner_call();
    real_fftw_destroy_plan(plan);
}

WATCH(fftw_plan, fftw_mpi_plan_many_transpose,
      (ptrdiff_t rows, ptrdiff_t columns, ptrdiff_t each, ptrdiff_t row_block, ptrdiff_t column_block,
       double *in, double *out, MPI_Comm comm, unsigned flags))
{
    note_planner_call();
    return real_fftw_mpi_plan_many_transpose(rows, columns, each, row_block, column_block, in, out, comm,
                                             flags);
}

static uint64_t node_key(int index)
{
    return key_of_point(0, (uint64_t)1 << 52 | (uint64_t)index);
}

/* The ranks take turns of uneven length. */
static void share_out(store *saved, uint64_t first, int count)
{
    for (int i = 0; i < count; i++)
        if ((i / 7 + i / 50) % work.ranks.size == work.ranks.rank)
            assert_int_equal(store_put(saved, first + i, &(outcome){(double)(first + i)}), DBAR_OK);
    assert_int_equal(store_share(saved), DBAR_OK);
}

static void check_entry(store *saved, uint64_t key)
{
    outcome result;
    assert_int_equal(store_get(saved, key, &result), DBAR_OK);
    assert_true(result.value == (double)key);
}

static void check_nodes(store *saved, int count)
{
    for (int i = 0; i < count; i++)
        check_entry(saved, node_key((i * 11 + work.ranks.rank) % count));
}

/* Backwards and twice, as twins come; rank 1 asks for nothing. */
static void check_points(store *saved)
{
    static uint64_t keys[POINTS + 1] = {[POINTS] = POINTS};
    size_t count = work.ranks.rank == 1 ? 0 : POINTS;
    for (int half = 0; half < 2; half++) {
        for (size_t i = 0; i < count; i++)
            keys[i] = POINTS - 1 - (i / 2 + half * POINTS / 2);
        assert_int_equal(store_prefetch(saved, keys, count ? count + 1 : 0), DBAR_OK);
        for (size_t i = 0; i < count; i++)
            check_entry(saved, keys[i]);
    }
}

static void check_store(const char *name, double memory, int most_node_file_opens)
{
    char path[64];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    assert_true(work.ranks.rank > 0 || mkdir(path, 0777) == 0);
    work.options.memory = memory;
    journals_opened = node_files_opened = 0;
    store *saved;
    assert_int_equal(store_open(&work, path, &(identity){"test"}, &saved), DBAR_OK);
    for (int round = 0; round < ROUNDS; round++) {
        share_out(saved, node_key(round * EACH_ROUND), EACH_ROUND);
        check_nodes(saved, (round + 1) * EACH_ROUND);
    }
    share_out(saved, 0, POINTS);
    check_points(saved);
    assert_int_equal(journals_opened, 0);
    assert_in_range(node_files_opened, most_node_file_opens > 0, most_node_file_opens);
    for (uint64_t key = 0; key < POINTS; key++) /* without a prefetch */
        check_entry(saved, key);
    store_close(saved);

    journals_opened = 0;
    assert_int_equal(store_open(&work, path, &(identity){"test"}, &saved), DBAR_OK);
    assert_int_equal(store_count(saved), ROUNDS * EACH_ROUND + POINTS);
    check_nodes(saved, ROUNDS * EACH_ROUND);
    check_points(saved);
    assert_int_equal(journals_opened, 1);
    store_close(saved);
}

static void no_rank_opens_the_journal_of_another(void **state)
{
    (void)state;
    check_store("roomy", 1e9, 0);
}

static void nodes_beyond_the_memory_cost_one_open_a_round(void **state)
{
    (void)state;
    check_store("tight", 1.5e6, work.ranks.rank > 0 ? ROUNDS : 0);
}

static void all_ranks_open_the_datasets_that_one_writes(void **state)
{
    (void)state;
    char path[64];
    snprintf(path, sizeof path, "%s/%s.h5", folder, folder);
    static table_layout layout;
    point_set points;
    table_writer writer;
    assert_int_equal(points_line(0, 1, 2, &points), DBAR_OK);
    table_layout_init(&layout, TABLE_REFLECTION, &points, 1);
    assert_int_equal(table_create(&work.ranks, path, &layout, &writer), DBAR_OK);
    int together = datasets_opened;
    if (work.ranks.rank == 0) {
        assert_int_equal(table_write(&writer, COLUMN_ERROR, 0, 0, 2, (double[]){1, 2}), DBAR_OK);
        assert_int_equal(table_write_points(&writer, 0, 2, (double complex[]){0, 1}), DBAR_OK);
    }
    assert_int_equal(table_close(&writer), DBAR_OK);
    assert_true(together >= 5 && datasets_opened == together);
}

static void the_transposes_are_planned_under_the_lock(void **state)
{
    (void)state;
    grid_peers *peers;
    assert_int_equal(peers_create(&work.ranks, &peers), DBAR_OK);
    assert_int_equal(peers->prepare_exchange(peers->context, 8, work.ranks.rank, work.ranks.rank + 1),
                     DBAR_OK);
    peers_destroy(peers);
    assert_true(planner_calls >= 5 && unlocked_calls == 0 && !locked);
}

static int remove_one(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status, (void)kind, (void)walk;
    return remove(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_rank_opens_the_journal_of_another),
                                       cmocka_unit_test(nodes_beyond_the_memory_cost_one_open_a_round),
                                       cmocka_unit_test(all_ranks_open_the_datasets_that_one_writes),
                                       cmocka_unit_test(the_transposes_are_planned_under_the_lock)};
    MPI_Init(NULL, NULL);
    if (run_start(&work, team_from_comm(MPI_COMM_WORLD), NULL) || (work.ranks.rank == 0 && !mkdtemp(folder)))
        return EXIT_FAILURE;
    team_broadcast(&work.ranks, 0, folder, sizeof folder);
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Barrier(MPI_COMM_WORLD);
    if (work.ranks.rank == 0)
        nftw(folder, remove_one, 8, FTW_DEPTH);
    run_end(&work);
    MPI_Finalize();
    return failed;
}
