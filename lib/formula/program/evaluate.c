/* Running a program over points: vector code first, and compensated evaluation where that fails. */
#include "base/vector.h"
#include "formula/program/code.h"
#include "formula/program/compensated.h"

#include <string.h>

enum {
    POOL = 1 << 15, /* doubles on the stack; a program with many live values takes fewer points */

    /* A program with more steps has a suspect one at most points, and compensated evaluation is
     * too slow to follow each suspicion. The error bound says which of them matter. */
    SHORT_CODE = 64
};

/* An error of so many roundings of log_abs, and so many more for each step, is left as it is. */
static const double tolerated_in_all = 256;
static const double tolerated_a_step = 32;

/* Within the first share of an anchor, a rounded coordinate has lost two digits of its offset. The
 * error bound counts that loss to first order, which does not hold within the second share. */
static const double near_anchor = 0.01;
static const double at_anchor = 1e-11;

typedef struct {
    const mis_program *program;
    mis_points points; /* as many as the pool has room for */
    mis_program_results outputs;
    size_t width; /* of an array; each slot has one of values, and one of errors */
    double *pool;
    double tolerated;
    bool bounded;   /* the errors have been computed */
    bool inspected; /* `suspect` has been */
    double suspect[MIS_BATCH];
    mis_compensated compensated;
    size_t redone; /* values that were compensated */
} run;

static double *slot_of(const run *r, const mis_step *step)
{
    return r->pool + 2 * r->width * step->slot;
}

static const double *values_of(const run *r, uint32_t index)
{
    const mis_step *step = &r->program->code->steps[index];
    return step->kind == MIS_STEP_AXIS ? r->points.x + step->axis * r->points.stride
                                       : slot_of(r, step);
}

static const double *errors_of(const run *r, uint32_t index)
{
    return slot_of(r, &r->program->code->steps[index]) + r->width;
}

static void sum_rows(const run *r, const mis_step *step)
{
    double *out = slot_of(r, step);
    mis_row_arguments arguments = {0};
    for (size_t n = 0; n < r->points.count; n++) {
        for (size_t k = 0; k < step->rows->argument_count; k++) {
            arguments.values[k] = values_of(r, step->arguments[k])[n];
            arguments.errors[k] = errors_of(r, step->arguments[k])[n];
        }
        out[n] = (r->outputs.rounding != NULL
                      ? mis_rowwise_evaluate_sum
                      : mis_rowwise_estimate_sum)(step->rows, &arguments, &out[r->width + n]);
    }
}

static void execute(run *r, bool bound)
{
    const mis_vector_code *code = r->program->code;
    if (!bound) {
        memset(r->suspect, 0, r->points.count * sizeof *r->suspect);
    }
    for (const mis_step *step = code->steps; step < code->steps + code->count; step++) {
        if (step->kind == MIS_STEP_ROW_SUM) {
            sum_rows(r, step);
            continue;
        }
        const uint32_t *in = step->operands;
        const mis_step_arrays arrays = {
            r->points.count,
            {values_of(r, in[0]), values_of(r, in[1]), values_of(r, in[2]), values_of(r, in[3])},
            {errors_of(r, in[0]), errors_of(r, in[1])},
            slot_of(r, step),
            slot_of(r, step) + r->width};
        mis_step_compute(step, &arrays);
        if (bound) {
            mis_step_bound(step, &arrays);
        } else {
            mis_step_inspect(step, &arrays, r->suspect);
        }
    }
    r->inspected |= !bound;
}

/* `errors` gets the bound on the error of log_abs, if there is one. */
static void read_output(const run *r, size_t k, double *errors)
{
    const mis_code_output *output = &r->program->code->outputs[k];
    const size_t count = r->points.count;
    const double *values = values_of(r, output->value);
    double *log_abs = r->outputs.log_abs + k * r->outputs.stride;
    int8_t *sign = r->outputs.sign + k * r->outputs.stride;
    if (!output->logarithmic) {
        mis_vector_signed_log(count, values, log_abs, sign);
    } else {
        const double *signs = values_of(r, output->sign);
        memcpy(log_abs, values, count * sizeof *values);
        memset(sign, 1, count);
        for (size_t n = 0; n < count && output->sign != 0; n++) {
            sign[n] = (int8_t)(1 - 2 * ((signs[n] < 0) & (values[n] > -INFINITY)));
        }
    }
    const double *bounds = errors_of(r, output->value);
    for (size_t n = 0; n < count && r->bounded; n++) {
        errors[n] = output->logarithmic || bounds[n] == 0
                        ? bounds[n]
                        : bounds[n] / fabs(values[n]) + DBL_EPSILON * fabs(log_abs[n]);
    }
}

/* The anchor, if the rounded coordinate is within this share of it, or null. */
static const mis_anchored *needed_anchor(const mis_points *points, size_t axis, size_t n,
                                         double share)
{
    const size_t place = axis * points->stride + n;
    if (points->anchored == NULL || points->anchored[place].offset.sign == 0) {
        return NULL;
    }
    const double x = points->x[place];
    const double anchor = points->anchored[place].anchor;
    return !isnormal(x) || fabs(x - anchor) < share * fabs(anchor) ? &points->anchored[place]
                                                                   : NULL;
}

static bool needs_anchors(const mis_expression *root, const mis_points *points, size_t n,
                          double share)
{
    bool needed = false;
    for (size_t axis = root->first_axis; points->anchored != NULL && axis < root->end_axis;
         axis++) {
        needed = needed || needed_anchor(points, axis, n, share) != NULL;
    }
    return needed;
}

/* An anchor may come from the coordinates before it, as at a pole of x1 - x2. Those then count as
 * bases too, so that they cancel the anchor and leave its offset whole. */
static double compensate(run *r, size_t k, size_t n)
{
    const mis_points *points = &r->points;
    const size_t index = r->program->outputs[k];
    const mis_expression *root = r->program->instructions[index].node;
    mis_split x[MIS_MAX_DIMENSION];
    bool based = false;
    r->redone++;
    for (size_t axis = root->end_axis; axis-- > root->first_axis;) {
        const mis_anchored *anchored = needed_anchor(points, axis, n, near_anchor);
        const double plain = points->x[axis * points->stride + n];
        if (anchored != NULL) {
            x[axis] = mis_split_make(anchored->anchor, mis_wide_from_number(anchored->offset));
            based |= anchored->anchor != 0;
        } else {
            x[axis] = mis_split_make(based ? plain : 0, mis_wide_of(based ? 0 : plain));
        }
    }
    double rounding = 0;
    const mis_wide value = mis_compensated_run(&r->compensated, r->program, index, x,
                                               r->outputs.rounding != NULL ? &rounding : NULL);
    const double log_abs = mis_wide_log(value);
    r->outputs.log_abs[k * r->outputs.stride + n] = log_abs;
    r->outputs.sign[k * r->outputs.stride + n] = value.mantissa < 0 ? -1 : 1;
    return rounding + DBL_EPSILON * fabs(log_abs);
}

static bool is_tolerated(const run *r, double log_abs, double error)
{
    const double roundings =
        tolerated_in_all * (1 + fabs(log_abs)) +
        tolerated_a_step * (double)(r->program->code->count + r->program->row_work);
    return error <= r->tolerated || error < fmin(1, DBL_EPSILON * roundings);
}

static bool is_long(const mis_program *program)
{
    return program->code->count > SHORT_CODE || program->row_work > 0;
}

static bool any_suspect(const run *r)
{
    uint64_t marks = 0;
    for (size_t n = 0; n < r->points.count; n++) {
        uint64_t bits = 0;
        memcpy(&bits, &r->suspect[n], sizeof bits);
        marks |= bits;
    }
    return marks != 0;
}

/* A value is done again if a step is suspect, and the bound, if there is one, bears that out.
 * Without a suspect step the error is the function's own, as in sin(1000 x), and would stay.
 * Among many rows some step is always suspect, so there the bound alone decides. */
static void finish_output(run *r, size_t k)
{
    const mis_expression *root = r->program->instructions[r->program->outputs[k]].node;
    const double *log_abs = r->outputs.log_abs + k * r->outputs.stride;
    double errors[MIS_BATCH];
    read_output(r, k, errors);
    const bool bounded = r->bounded;
    if (!bounded && r->points.anchored == NULL && !any_suspect(r)) {
        return;
    }
    for (size_t n = 0; n < r->points.count; n++) {
        const bool tolerated = bounded && is_tolerated(r, log_abs[n], errors[n]);
        bool again = needs_anchors(root, &r->points, n,
                                   tolerated && is_long(r->program) ? at_anchor : near_anchor);
        if (!again && !tolerated) {
            if (!r->inspected && r->program->row_work == 0) {
                execute(r, false);
            }
            again = r->program->row_work > 0 || r->suspect[n] != 0;
        }
        const double error = again ? compensate(r, k, n) : bounded ? errors[n] : 0;
        if (r->outputs.rounding != NULL) {
            r->outputs.rounding[k * r->outputs.stride + n] =
                !isfinite(log_abs[n]) ? 0 : fmin(error, MIS_VECTOR_HUGE);
        }
    }
}

static void run_points(run *r)
{
    r->inspected = false;
    r->bounded = r->outputs.rounding != NULL || is_long(r->program);
    if (r->width > 0) {
        execute(r, r->bounded);
        if (!r->bounded && r->tolerated > 0 && any_suspect(r)) {
            r->bounded = true;
            execute(r, true);
        }
    }
    for (size_t k = 0; k < r->program->output_count; k++) {
        if (r->width > 0) {
            finish_output(r, k);
        } else { /* too many values are live for even one point */
            const double error = compensate(r, k, 0);
            if (r->outputs.rounding != NULL) {
                r->outputs.rounding[k * r->outputs.stride] = isfinite(error) ? error : 0;
            }
        }
    }
}

size_t mis_program_evaluate_within(const mis_program *program, const mis_points *points,
                                   double tolerated, const mis_program_results *outputs)
{
    _Alignas(64) double pool[POOL];
    const size_t room = POOL / (2 * program->code->slots);
    run r;
    r.program = program;
    r.width = room < MIS_BATCH ? room : MIS_BATCH;
    r.pool = pool;
    r.tolerated = tolerated;
    r.redone = 0;
    mis_compensated_open(&r.compensated);
    const size_t most = r.width > 0 ? r.width : 1;
    for (size_t first = 0; first < points->count; first += most) {
        const size_t left = points->count - first;
        r.points = mis_points_range(points, first, left < most ? left : most);
        r.outputs =
            (mis_program_results){outputs->stride, outputs->log_abs + first, outputs->sign + first,
                                  outputs->rounding != NULL ? outputs->rounding + first : NULL};
        run_points(&r);
    }
    mis_compensated_close(&r.compensated);
    return r.redone;
}

void mis_program_evaluate(const mis_program *program, const mis_points *points,
                          const mis_program_results *outputs)
{
    const mis_instruction *first = program->instructions;
    if (program->count == 1 && program->output_count == 1 && first->operation == MIS_OP_VARIABLE &&
        points->anchored == NULL && outputs->rounding == NULL) { /* the commonest g of all */
        mis_vector_signed_log(points->count, points->x + first->axis * points->stride,
                              outputs->log_abs, outputs->sign);
    } else {
        mis_program_evaluate_within(program, points, 0, outputs);
    }
}
