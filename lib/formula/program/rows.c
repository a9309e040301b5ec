/* The body of a sum over rows, with a vector for many rows at one point. */
#include "base/context.h"
#include "base/width.h"
#include "formula/algebra/row_sum.h"
#include "formula/program/code.h"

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

static void execute(const row_run *r)
{
    const mis_vector_code *code = r->rows->program->code;
    for (uint32_t k = 0; k < code->count; k++) {
        mis_step step = code->steps[k];
        if (step.kind == MIS_STEP_AXIS && step.axis < r->rows->argument_count) {
            step.kind = MIS_STEP_FILL;
            step.number = r->arguments->values[step.axis];
            step.scales[0] = r->arguments->errors[step.axis];
        }
        const uint32_t *in = step.operands;
        const mis_step_arrays arrays = {
            r->count,
            {values_of(r, in[0]), values_of(r, in[1]), values_of(r, in[2]), values_of(r, in[3])},
            {slot_of(r, in[0]) + r->width, slot_of(r, in[1]) + r->width},
            slot_of(r, k),
            slot_of(r, k) + r->width};
        mis_step_compute(&step, &arrays);
        mis_step_bound(&step, &arrays);
    }
}

size_t mis_rowwise_evaluate(const mis_row_sum *rows, const mis_row_arguments *arguments,
                            size_t first, double *values, double *errors)
{
    _Alignas(64) double pool[POOL];
    const mis_vector_code *code = rows->program->code;
    const size_t room = POOL / (2 * code->slots);
    const size_t width = room < MIS_BATCH ? room : MIS_BATCH;
    const size_t left = rows->row_count - first;
    const row_run r = {rows, arguments, first, left < width ? left : width, width, pool};
    execute(&r);
    const double *own = values_of(&r, code->outputs->value);
    const double *own_errors = slot_of(&r, code->outputs->value) + width;
    for (size_t n = 0; n < r.count; n++) {
        values[n] = own[n];
        errors[n] = own_errors[n];
    }
    return r.count;
}

/* Each lane keeps what its additions round away (Knuth's two-sum), so that the sum's own error does
 * not grow with the rows. */
typedef struct {
    double sums[LANES];
    double lost[LANES];
    double errors[LANES];
} lane_sums;

/* The arrays are padded with zeros to a whole number of lanes. */
MIS_EACH_WIDTH static void accumulate(size_t count, const double *weights, double *restrict values,
                                      double *restrict errors, lane_sums *restrict total)
{
    for (size_t n = 0; n < count && weights != NULL; n++) {
        values[n] *= weights[n];
        errors[n] = errors[n] * weights[n] + MIS_UNIT_ROUNDOFF * fabs(values[n]);
    }
    for (size_t n = count; n % LANES != 0; n++) {
        values[n] = errors[n] = 0;
    }
    for (size_t n = 0; n < count; n += LANES) {
        for (size_t k = 0; k < LANES; k++) {
            const double sum = total->sums[k] + values[n + k];
            const double taken = sum - total->sums[k];
            total->lost[k] += (total->sums[k] - (sum - taken)) + (values[n + k] - taken);
            total->sums[k] = sum;
            total->errors[k] += errors[n + k];
        }
    }
}

double mis_rowwise_evaluate_sum(const mis_row_sum *rows, const mis_row_arguments *arguments,
                                double *error)
{
    _Alignas(64) double values[MIS_BATCH];
    _Alignas(64) double errors[MIS_BATCH];
    lane_sums total = {0};
    for (size_t first = 0; first < rows->row_count && !mis_cancel_requested();) {
        const size_t count = mis_rowwise_evaluate(rows, arguments, first, values, errors);
        accumulate(count, rows->weights != NULL ? rows->weights + first : NULL, values, errors,
                   &total);
        first += count;
    }
    double sum = 0;
    *error = 0;
    for (size_t k = 0; k < LANES; k++) {
        sum += total.sums[k] + (isfinite(total.sums[k]) ? total.lost[k] : 0);
        *error += total.errors[k] + MIS_UNIT_ROUNDOFF * (fabs(total.sums[k]) + fabs(sum));
    }
    return sum;
}
