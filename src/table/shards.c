/* Where a set of points is cut into shards. Every shard works that out for itself, on whatever machine, so it
 * depends on the points and the radius alone. */
#include "base/numeric.h"
#include "model/costs.h"
#include "table/points.h"

enum { RUNS = 4096, SAMPLES = 32 };

void points_keep_shard(point_set *points, uint64_t index, uint64_t count)
{
    uint64_t total = points->rows * points->columns;
    points->first = total * index / count;
    points->count = total * (index + 1) / count - points->first;
    points->moved = 0;
}

static double cost_of(const point_set *run, double radius)
{
    uint64_t stride = points_stride(run->count, SAMPLES), samples = 0;
    double sum = 0;
    for (; samples * stride < run->count; samples++)
        sum += relative_solve_cost(
            radius * sqrt(abs_squared(points_at(run, points_sample(run->count, stride, samples)))));
    return samples ? sum / (double)samples * (double)run->count : 0;
}

/* The first point of shard `index`. before[i] is the cost of the runs before run i. */
static uint64_t shard_start(point_set run, const double *before, uint64_t index, uint64_t count)
{
    if (index == count)
        return run.rows * run.columns;
    double cost = before[RUNS] * (double)index / (double)count;
    int i = 0;
    while (before[i + 1] <= cost)
        i++;
    points_keep_shard(&run, i, RUNS);
    return run.first + (uint64_t)((cost - before[i]) / (before[i + 1] - before[i]) * (double)run.count + 0.5);
}

void points_balance_shard(point_set *points, uint64_t index, uint64_t count, double radius)
{
    point_set run = *points;
    double before[RUNS + 1] = {0};
    for (int i = 0; i < RUNS; i++) {
        points_keep_shard(&run, i, RUNS);
        before[i + 1] = before[i] + cost_of(&run, radius);
    }
    points_keep_shard(points, index, count);
    uint64_t first = shard_start(run, before, index, count);
    points->moved = first - points->first;
    points->first = first;
    points->count = shard_start(run, before, index + 1, count) - first;
}
