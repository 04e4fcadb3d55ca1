#include "potential/expression/translate.h"

#include <stdlib.h>

#include "base/error.h"
#include "base/numeric.h"

enum { ONE, X, Y, TERMS, MAX_LINES = 8, LONGEST_AFFINE = 9 };

/* of[ONE] + of[X] x + of[Y] y, made by the steps from `first` on. */
typedef struct affine {
    bool known;
    double complex of[TERMS];
    size_t first;
} affine;

static bool is_constant(const affine *a)
{
    return a->of[X] == 0 && a->of[Y] == 0;
}

static affine apply_step(const step *action, const affine *a, size_t at)
{
    opcode op = action->op;
    size_t operands = operand_count(op);
    if (operands == 0)
        return (affine){
            op < OP_R,
            {op == OP_CONSTANT ? action->constant : 0, op == OP_X || op == OP_Z, op == OP_Z ? I : op == OP_Y},
            at};
    const affine *b = a + (operands > 1);
    bool scales =
        (op == OP_MULTIPLY && (is_constant(a) || is_constant(b))) || (op == OP_DIVIDE && is_constant(b));
    bool termwise =
        op == OP_NEGATE || op == OP_CONJ || op == OP_RE || op == OP_IM || op == OP_ADD || op == OP_SUBTRACT;
    affine result = {a->known && b->known && (scales || termwise), .first = a->first};
    for (int term = 0; result.known && term < TERMS; term++) {
        double complex values[] = {a->of[scales && !is_constant(b) ? ONE : term],
                                   b->of[scales && is_constant(b) ? ONE : term]};
        step_apply(action, 1, NULL, values);
        result.of[term] = values[0];
        result.known = is_finite_complex(values[0]);
    }
    return result;
}

/* ends[i] becomes the step after the longest affine part that starts at step i and varies, and parts[i] that
 * part; ends[i] is 0 where none starts. The caller frees both. */
static dbar_code find_parts(const program *code, affine **parts, size_t **ends)
{
    affine *stack = calloc(code->depth + 1, sizeof *stack);
    *parts = calloc(code->count, sizeof **parts);
    *ends = calloc(code->count, sizeof **ends);
    bool room = stack && *parts && *ends;
    for (size_t at = 0, used = 0; room && at < code->count; at++, used++) {
        used -= operand_count(code->steps[at].op);
        affine part = stack[used] = apply_step(&code->steps[at], stack + used, at);
        if (part.known && !is_constant(&part)) {
            (*parts)[part.first] = part;
            (*ends)[part.first] = at + 1;
        }
    }
    free(stack);
    return room ? DBAR_OK : FAIL_MEMORY();
}

/* The points where of[ONE] + of[X] x + of[Y] y = 0. */
typedef struct line {
    double of[TERMS];
} line;

/* Adds the point where two lines cross; false if they do not. */
static bool add_crossing(line a, line b, source *out)
{
    double determinant = a.of[X] * b.of[Y] - a.of[Y] * b.of[X];
    double complex point = CMPLX((a.of[Y] * b.of[ONE] - a.of[ONE] * b.of[Y]) / determinant + 0.0,
                                 (a.of[ONE] * b.of[X] - a.of[X] * b.of[ONE]) / determinant + 0.0);
    if (!is_finite_complex(point))
        return false;
    bool is_new = point != 0;
    for (size_t i = 0; i < out->landmark_count; i++)
        is_new &= out->landmarks[i] != point;
    if (is_new && out->landmark_count < SOURCE_MAX_LANDMARKS)
        out->landmarks[out->landmark_count++] = point;
    return true;
}

dbar_code program_find_landmarks(const program *code, source *out)
{
    affine *parts;
    size_t *ends, count = 0;
    line lines[MAX_LINES];
    dbar_code status = find_parts(code, &parts, &ends);
    for (size_t at = 0; !status && at < code->count; at = MAX(at + 1, ends[at])) {
        const double complex *of = parts[at].of;
        line re = {{creal(of[ONE]), creal(of[X]), creal(of[Y])}};
        line im = {{cimag(of[ONE]), cimag(of[X]), cimag(of[Y])}};
        if (ends[at] && !add_crossing(re, im, out) && count < MAX_LINES)
            lines[count++] = re.of[X] != 0 || re.of[Y] != 0 ? re : im;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            add_crossing(lines[i], lines[j], out);
    free(parts);
    free(ends);
    return status;
}

static void append(program *code, opcode op, double complex constant)
{
    code->steps[code->count++] = (step){.op = op, .constant = constant};
}

static void append_term(program *code, double complex factor, opcode variable, bool conjugate)
{
    append(code, variable, 0);
    if (conjugate)
        append(code, OP_CONJ, 0);
    if (factor != 1) {
        append(code, OP_CONSTANT, factor);
        append(code, OP_MULTIPLY, 0);
    }
}

/* A sum that cancels to rounding is meant to be 0, as 3x - 1 is at x = 1/3. */
static double settled_sum(double a, double b, double c)
{
    return fabs(a + b + c) <= 2 * DBL_EPSILON * (fabs(a) + fabs(b) + fabs(c)) ? 0 : a + b + c;
}

static void append_moved(program *code, const double complex *of, double complex centre)
{
    double complex along = of[X] * creal(centre), across = of[Y] * cimag(centre);
    double complex constant = CMPLX(settled_sum(creal(of[ONE]), creal(along), creal(across)),
                                    settled_sum(cimag(of[ONE]), cimag(along), cimag(across)));
    if (of[Y] == I * of[X] || of[Y] == -I * of[X]) {
        append_term(code, of[X], OP_Z, of[Y] != I * of[X]);
    } else {
        if (of[X] != 0)
            append_term(code, of[X], OP_X, false);
        if (of[Y] != 0)
            append_term(code, of[Y], OP_Y, false);
        if (of[X] != 0 && of[Y] != 0)
            append(code, OP_ADD, 0);
    }
    if (constant != 0) {
        append(code, OP_CONSTANT, constant);
        append(code, OP_ADD, 0);
    }
}

dbar_code program_translate(const program *code, double complex centre, program *moved)
{
    *moved = (program){malloc(LONGEST_AFFINE * code->count * sizeof(step)), .depth = code->depth + 2,
                       .digest = code->digest};
    if (!moved->steps)
        return FAIL_MEMORY();
    affine *parts;
    size_t *ends;
    dbar_code status = find_parts(code, &parts, &ends);
    for (size_t at = 0; !status && at < code->count; at = MAX(at + 1, ends[at])) {
        opcode op = code->steps[at].op;
        if (ends[at]) {
            append_moved(moved, parts[at].of, centre);
        } else if (op == OP_R || op == OP_PHI) {
            append_moved(moved, (const double complex[]){0, 1, I}, centre);
            append(moved, op == OP_R ? OP_ABS : OP_ARG, 0);
        } else {
            moved->steps[moved->count++] = code->steps[at];
        }
    }
    free(parts);
    free(ends);
    return status;
}
