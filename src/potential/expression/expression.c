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

/* Merges constants into the sums, products and squares that use them, which saves a register and a pass
 * over the block each time. */
static dbar_code fuse_constants(program *code)
{
    size_t *makers = calloc(code->depth, sizeof *makers); /* the step that fills each register */
    bool *merged = calloc(code->count, sizeof *merged);
    size_t kept = 0;
    for (size_t at = 0, used = 0; makers != NULL && merged != NULL && at < code->count; at++) {
        step *action = &code->steps[at];
        opcode op = action->op;
        used -= operand_count(op);
        for (size_t side = 0; side < 2 && operand_count(action->op) == 2; side++) {
            const step *operand = &code->steps[makers[used + side]];
            bool squares = op == OP_POWER && side == 1 && operand->constant == 2;
            if (operand->op != OP_CONSTANT || !(squares || op == OP_ADD || op == OP_MULTIPLY))
                continue;
            *action = (step){.op = squares        ? OP_SQUARE
                                   : op == OP_ADD ? OP_PLUS_CONSTANT
                                                  : OP_TIMES_CONSTANT,
                             .constant = operand->constant};
            merged[makers[used + side]] = true;
        }
        makers[used++] = at;
    }
    for (size_t at = 0; makers != NULL && merged != NULL && at < code->count; at++)
        if (!merged[at])
            code->steps[kept++] = code->steps[at];
    code->count = kept;
    free(makers);
    free(merged);
    return kept > 0 ? DBAR_OK : FAIL_MEMORY();
}

static dbar_code machine_build(machine *m, const char *text, source *out)
{
    TRY(program_parse(text, &m->code));
    m->registers = malloc(m->code.depth * BLOCK * sizeof *m->registers);
    if (m->registers == NULL)
        return FAIL_MEMORY();
    *out =
        (source){.sample = machine_sample, .destroy = machine_destroy, .data = m, .digest = m->code.digest};
    TRY(program_find_breaks(&m->code, out));
    return fuse_constants(&m->code);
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
