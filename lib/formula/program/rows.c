/* The body of a sum over rows, with a vector for many rows at one point. */
#include "base/context.h"
#include "base/width.h"
#include "formula/algebra/row_sum.h"
#include "formula/program/code.h"

#include <string.h>

enum {
    POOL = 1 << 13, /* doubles on the stack; a body with many live values takes fewer rows */
    LANES = 8       /* partial sums */
};

typedef struct {
    const mis_row_sum *rows;
    const mis_row_arguments *arguments;
    size_t first;
    size_t count;
    size_t width;
    double *pool;
} row_run;

static double *slot_of(const row_run *r, uint32_t index)
{
    return r->pool + 2 * r->width * r->rows->program->code->steps[index].slot;
}

static const double *values_of(const row_run *r, uint32_t index)
{
    const mis_step *step = &r->rows->program->code->steps[index];
    return step->kind == MIS_STEP_AXIS && step->axis >= r->rows->argument_count
               ? r->rows->columns[step->axis - r->rows->argument_count] + r->first
               : slot_of(r, index);
}

/* With a null `suspect` each step's error is bounded, and otherwise the steps are inspected. */
static void execute(const row_run *r, double *suspect)
{
    const mis_vector_code *code = r->rows->program->code;
    for (uint32_t k = 0; k < code->count; k++) {
        const mis_step *step = &code->steps[k];
        mis_step argument;
        if (step->kind == MIS_STEP_AXIS && step->axis < r->rows->argument_count) {
            argument = (mis_step){.kind = MIS_STEP_FILL,
                                  .number = r->arguments->values[step->axis],
                                  .scales = {r->arguments->errors[step->axis]}};
            step = &argument;
        } else if (step->kind == MIS_STEP_CHECK ||
                   (step->kind == MIS_STEP_AXIS && suspect != NULL)) {
            continue;
        }
        const uint32_t *in = step->operands;
        const mis_step_arrays arrays = {
            r->count,
            {values_of(r, in[0]), values_of(r, in[1]), values_of(r, in[2]), values_of(r, in[3])},
            {slot_of(r, in[0]) + r->width, slot_of(r, in[1]) + r->width},
            slot_of(r, k),
            slot_of(r, k) + r->width};
        mis_step_compute(step, &arrays);
        if (suspect == NULL) {
            mis_step_bound(step, &arrays);
        } else if (step->inspected) {
            mis_step_inspect(step, &arrays, suspect);
        }
    }
}

static row_run run_from(const mis_row_sum *rows, const mis_row_arguments *arguments, size_t first,
                        double *pool)
{
    const size_t room = POOL / (2 * rows->program->code->slots);
    const size_t width = mis_min(room, MIS_BATCH);
    const size_t left = rows->row_count - first;
    return (row_run){rows, arguments, first, mis_min(left, width), width, pool};
}

size_t mis_rowwise_evaluate(const mis_row_sum *rows, const mis_row_arguments *arguments,
                            size_t first, double *values, double *errors)
{
    _Alignas(64) double pool[POOL];
    const uint32_t output = rows->program->code->outputs->value;
    const row_run r = run_from(rows, arguments, first, pool);
    execute(&r, NULL);
    memcpy(values, values_of(&r, output), r.count * sizeof *values);
    memcpy(errors, slot_of(&r, output) + r.width, r.count * sizeof *errors);
    return r.count;
}

/* Each lane keeps what its additions round away (Knuth's two-sum), so that the sum's own error does
 * not grow with the rows. */
typedef struct {
    double sums[LANES];
    double lost[LANES];
    double sizes[LANES];  /* of the terms */
    double extras[LANES]; /* their errors, or their marks of suspicion */
} lane_sums;

static inline void add_to_lane(lane_sums *total, size_t k, double term, double extra)
{
    const double sum = total->sums[k] + term;
    const double taken = sum - total->sums[k];
    total->lost[k] += (total->sums[k] - (sum - taken)) + (term - taken);
    total->sums[k] = sum;
    total->sizes[k] += fabs(term);
    total->extras[k] += extra;
}

MIS_EACH_WIDTH static void accumulate(size_t count, const double *weights, const double *values,
                                      const double *extras, lane_sums *total)
{
    lane_sums own = *total;
    size_t n = 0;
    for (; n + LANES <= count; n += LANES) {
        for (size_t k = 0; k < LANES; k++) {
            add_to_lane(&own, k, weights[n + k] * values[n + k], weights[n + k] * extras[n + k]);
        }
    }
    *total = own;
    for (; n < count; n++) {
        add_to_lane(total, n % LANES, weights[n] * values[n], weights[n] * extras[n]);
    }
}

/* The totals are left in the first lane. */
static void sum_rows(const mis_row_sum *rows, const mis_row_arguments *arguments, bool bound,
                     lane_sums *total)
{
    _Alignas(64) double pool[POOL];
    _Alignas(64) double suspect[MIS_BATCH] = {0};
    const uint32_t output = rows->program->code->outputs->value;
    *total = (lane_sums){0};
    for (size_t first = 0; first < rows->row_count && !mis_cancel_requested();) {
        const row_run r = run_from(rows, arguments, first, pool);
        execute(&r, bound ? NULL : suspect);
        accumulate(r.count, rows->weights + first, values_of(&r, output),
                   bound ? slot_of(&r, output) + r.width : suspect, total);
        first += !bound && total->extras[0] > 0 ? rows->row_count : r.count;
    }
    for (size_t k = 1; k < LANES; k++) {
        total->lost[0] += total->lost[k];
        total->sizes[0] += total->sizes[k] - fabs(total->sums[k]);
        add_to_lane(total, 0, total->sums[k], total->extras[k]);
    }
    total->sums[0] += isfinite(total->sums[0]) ? total->lost[0] : 0;
}

double mis_rowwise_evaluate_sum(const mis_row_sum *rows, const mis_row_arguments *arguments,
                                double *error)
{
    lane_sums total;
    sum_rows(rows, arguments, true, &total);
    *error = total.extras[0] + 2 * MIS_UNIT_ROUNDOFF * total.sizes[0];
    return total.sums[0];
}

double mis_rowwise_estimate_sum(const mis_row_sum *rows, const mis_row_arguments *arguments,
                                double *error)
{
    bool sound = true;
    for (size_t k = 0; k < rows->argument_count; k++) {
        sound &=
            MIS_VECTOR_CANCELLED * arguments->errors[k] <= DBL_EPSILON * fabs(arguments->values[k]);
    }
    lane_sums total = {0};
    if (sound) {
        sum_rows(rows, arguments, false, &total);
    }
    if (!sound || total.extras[0] > 0 || !isfinite(total.sums[0])) {
        return mis_rowwise_evaluate_sum(rows, arguments, error);
    }
    *error = DBL_EPSILON * (total.sizes[0] + (double)rows->row_count);
    return total.sums[0];
}
