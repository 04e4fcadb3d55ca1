#include "base/system.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

double system_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void *system_allocate(size_t bytes)
{
    void *memory = NULL;
    if (bytes >= HUGE_PAGE / 3) /* worth a whole one: small pages cost TLB misses and cache conflicts */
        bytes = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    if (posix_memalign(&memory, bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1) != 0)
        return NULL;
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE)
        madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return memory;
}

static double positive_or_infinite(const char *text)
{
    double value = text ? strtod(text, NULL) : 0;
    return value > 0 ? value : INFINITY;
}

static double limit_in_file(const char *folder, const char *group, const char *name)
{
    char text[1200];
    snprintf(text, sizeof text, "%s%s/%s", folder, group, name);
    FILE *file = fopen(text, "r");
    if (!file)
        return INFINITY;
    double limit = positive_or_infinite(fgets(text, sizeof text, file));
    fclose(file);
    return limit;
}

/* A limit may sit on any ancestor of the process's group, in either version of the hierarchy. */
static double control_group_limit(void)
{
    FILE *file = fopen("/proc/self/cgroup", "r");
    double limit = INFINITY;
    char line[1024];
    while (file && fgets(line, sizeof line, file)) {
        char *group = strchr(line, '/');
        if (!group || !(strstr(line, "::/") || strstr(line, ":memory:")))
            continue;
        for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
            *end = '\0';
            limit = fmin(limit, limit_in_file("/sys/fs/cgroup", group, "memory.max"));
            limit = fmin(limit, limit_in_file("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
        }
    }
    if (file)
        fclose(file);
    return limit;
}

double system_memory(int sharers)
{
    double node =
        fmin((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE), control_group_limit());
    node = fmin(node, 0x1p20 * positive_or_infinite(getenv("SLURM_MEM_PER_NODE")));
    node = fmin(node, 0x1p20 * positive_or_infinite(getenv("SLURM_MEM_PER_CPU")) *
                          positive_or_infinite(getenv("SLURM_CPUS_ON_NODE")));
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY)
        return fmin(node / sharers, (double)space.rlim_cur);
    return node / sharers;
}

/* getrusage would also count the parent's memory at the time of the fork. */
double system_peak_memory(void)
{
    FILE *file = fopen("/proc/self/status", "r");
    char line[256];
    double bytes = 0;
    while (file && fgets(line, sizeof line, file))
        if (strncmp(line, "VmHWM:", 6) == 0)
            bytes = 1024 * strtod(line + 6, NULL);
    if (file)
        fclose(file);
    return bytes;
}
