#include "potential/expression/expression.h"

#include <stdlib.h>

#include "base/error.h"
#include "potential/expression/program.h"

/* Enough points to spread the cost of choosing an operation, and few enough to stay in the cache. */
enum { BLOCK = 128 };

typedef struct machine {
    program code;
    double complex *registers;
} machine;

static int machine_sample(void *data, size_t count, const double complex *z, double complex *q)
{
    machine *m = data;
    for (size_t first = 0; first < count; first += BLOCK) {
        size_t size = count - first < BLOCK ? count - first : BLOCK, used = 0;
        for (const step *action = m->code.steps; action < m->code.steps + m->code.count; action++) {
            used -= operand_count(action->op);
            step_apply(action, size, z + first, m->registers + used++ * size);
        }
        memcpy(q + first, m->registers, size * sizeof *q);
    }
    return 0;
}

static void machine_destroy(void *data)
{
    machine *m = data;
    if (m == NULL)
        return;
    free(m->code.steps);
    free(m->registers);
    free(m);
}

static dbar_code machine_build(machine *m, const char *text, source *out)
{
    TRY(program_parse(text, &m->code));
    m->registers = malloc(m->code.depth * BLOCK * sizeof *m->registers);
    if (m->registers == NULL)
        return FAIL_MEMORY();
    *out =
        (source){.sample = machine_sample, .destroy = machine_destroy, .data = m, .digest = m->code.digest};
    return program_find_breaks(&m->code, out);
}

dbar_code expression_source(const char *text, source *out)
{
    machine *m = calloc(1, sizeof *m);
    dbar_code code = m == NULL ? FAIL_MEMORY() : machine_build(m, text, out);
    if (code != DBAR_OK) {
        machine_destroy(m);
        *out = (source){0};
    }
    return code;
}
