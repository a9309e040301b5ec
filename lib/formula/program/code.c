/* From instructions to steps. Constant factors and signs wait until a sum can absorb them. */
#include "formula/program/code.h"

enum {
    LARGEST_MULTIPLIED_POWER = 16
};

/* A power this high magnifies the rounding of a base near 1. */
static const double high_power = 10 / MIS_VECTOR_CANCELLED;

/* scale * the result of a step. A constant is a multiple of step 0. */
typedef struct {
    uint32_t step;
    double scale;
    double rounding; /* the relative error that scaling brings */
} scaled;

typedef struct {
    uint32_t log_abs;
    scaled sign;
} logarithmic;

/* What has been emitted for an instruction. */
typedef struct {
    bool has_plain;
    bool has_array;
    bool has_logs;
    scaled plain;
    uint32_t array;
    logarithmic logs;
} emitted;

typedef struct {
    mis_arena *scratch;
    const mis_instruction *instructions;
    emitted *done;
    size_t count;
    mis_step *steps;
    mis_arena *arena; /* of the code */
} coder;

static const scaled one = {0, 1, 0};

static scaled plain(coder *work, uint32_t index);
static logarithmic logs(coder *work, uint32_t index);

static uint32_t emit(coder *work, mis_step step)
{
    mis_step *grown = MIS_GROW(work->scratch, mis_step, work->steps, work->count);
    if (grown == NULL) {
        return 0;
    }
    work->steps = grown;
    grown[work->count] = step;
    return (uint32_t)work->count++;
}

static uint32_t emit_on(coder *work, mis_step_kind kind, uint32_t a, uint32_t b, double number)
{
    return emit(work, (mis_step){.kind = kind, .operands = {a, b}, .number = number});
}

static scaled whole(uint32_t step)
{
    return (scaled){step, 1, 0};
}

static uint32_t emit_linear(coder *work, scaled a, scaled b, double share)
{
    return emit(work, (mis_step){.kind = MIS_STEP_LINEAR,
                                 .operands = {a.step, b.step},
                                 .number = share,
                                 .scales = {a.scale, b.scale},
                                 .scale_rounding = {a.rounding, b.rounding}});
}

static uint32_t emit_fill(coder *work, double value, double error)
{
    return emit(work, (mis_step){.kind = MIS_STEP_FILL, .number = value, .scales = {error}});
}

static uint32_t store(coder *work, scaled a)
{
    if (a.scale == 1) {
        return a.step;
    }
    return a.step == 0 ? emit_fill(work, a.scale, fabs(a.scale) * a.rounding)
                       : emit_linear(work, a, (scaled){a.step, 0, 0}, 0);
}

static uint32_t array(coder *work, uint32_t index)
{
    emitted *done = &work->done[index];
    if (!done->has_array) {
        done->array = store(work, plain(work, index));
        done->has_array = true;
    }
    return done->array;
}

/* Nested factors are not merged, so that each product rounds as it is written. */
static scaled rescale(coder *work, scaled a, scaled factor)
{
    if (fabs(factor.scale) == 1) {
        return (scaled){a.step, a.scale * factor.scale, a.rounding + factor.rounding};
    }
    a = fabs(a.scale) == 1 ? a : whole(store(work, a));
    return (scaled){a.step, a.scale * factor.scale, factor.rounding + MIS_UNIT_ROUNDOFF};
}

static scaled multiply(coder *work, scaled a, scaled b)
{
    if (b.step == 0 && isnormal(b.scale)) {
        return rescale(work, a, b);
    }
    if (a.step == 0 && isnormal(a.scale)) {
        return rescale(work, b, a);
    }
    const uint32_t left = store(work, a);
    return whole(emit_on(work, MIS_STEP_PRODUCT, left, store(work, b), 0));
}

static scaled constant(coder *work, const mis_literal *literal)
{
    const double value = mis_wide_to_double(literal->value);
    if (literal->value.exponent == 0) {
        return (scaled){0, value, mis_literal_rounding(literal)};
    }
    const uint32_t step = emit_fill(work, value, fabs(value) * MIS_UNIT_ROUNDOFF + MIS_VECTOR_TINY);
    emit_on(work, MIS_STEP_CHECK, step, 0, MIS_VECTOR_TINY);
    return whole(step);
}

/* Whether no rounding has touched it, so that it can cancel without loss. */
static bool is_leaf(const mis_expression *node)
{
    return node->a == NULL || (node->operation == MIS_OP_NEGATE && node->a->a == NULL);
}

static bool needs_logs(const mis_instruction *at)
{
    const double power = mis_wide_to_double(at->constant);
    return at->operation == MIS_OP_POWER && power != 0.5 &&
           !(power == floor(power) && power > 0 && power <= LARGEST_MULTIPLIED_POWER);
}

static scaled plain_pair(coder *work, const mis_instruction *at)
{
    const scaled a = plain(work, at->a);
    const scaled b = plain(work, at->b);
    if (at->operation == MIS_OP_ADD) {
        const bool exact = is_leaf(at->node->a) && is_leaf(at->node->b);
        return whole(emit_linear(work, a, b, exact ? 0 : MIS_VECTOR_CANCELLED));
    }
    if (at->operation == MIS_OP_MULTIPLY) {
        return multiply(work, a, b);
    }
    if (at->operation == MIS_OP_DIVIDE && b.step == 0 && isnormal(b.scale)) {
        return rescale(work, a, (scaled){0, 1 / b.scale, b.rounding + MIS_UNIT_ROUNDOFF});
    }
    const uint32_t left = array(work, at->a);
    return whole(emit_on(work, at->operation == MIS_OP_MAX ? MIS_STEP_MAX : MIS_STEP_QUOTIENT, left,
                         array(work, at->b), 0));
}

static bool is_positive(scaled sign)
{
    return sign.step == 0 && sign.scale == 1;
}

static scaled plain_log(coder *work, const mis_instruction *at)
{
    const logarithmic a = logs(work, at->a);
    const uint32_t step =
        is_positive(a.sign) ? a.log_abs
                            : emit_on(work, MIS_STEP_LOG_POWER, a.log_abs, store(work, a.sign), 1);
    emit_on(work, MIS_STEP_CHECK, step, 0, MIS_VECTOR_CANCELLED);
    return whole(step);
}

static scaled emit_function(coder *work, mis_operation operation, uint32_t a)
{
    return whole(
        emit(work, (mis_step){.kind = MIS_STEP_FUNCTION, .operation = operation, .operands = {a}}));
}

static scaled emit_row_sum(coder *work, const mis_instruction *at)
{
    const mis_row_sum *rows = at->node->rows;
    uint32_t *arguments = MIS_NEW(work->arena, uint32_t, rows->argument_count);
    if (arguments == NULL) {
        work->scratch->failed = true;
        return one;
    }
    mis_instruction_arguments(work->instructions, at, arguments);
    for (size_t k = 0; k < rows->argument_count; k++) {
        arguments[k] = array(work, arguments[k]);
    }
    return whole(
        emit(work, (mis_step){.kind = MIS_STEP_ROW_SUM, .rows = rows, .arguments = arguments}));
}

static scaled emit_plain(coder *work, uint32_t index)
{
    const mis_instruction *at = &work->instructions[index];
    switch (at->operation) {
    case MIS_OP_CONSTANT:
        return constant(work, &at->node->constant);
    case MIS_OP_VARIABLE:
        return whole(emit(work, (mis_step){.kind = MIS_STEP_AXIS,
                                           .axis = at->axis,
                                           .operands = {(uint32_t)work->count}}));
    case MIS_OP_ADD:
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
    case MIS_OP_MAX:
        return plain_pair(work, at);
    case MIS_OP_POWER:
        if (needs_logs(at)) {
            const logarithmic power = logs(work, index);
            return multiply(work, emit_function(work, MIS_OP_EXP, power.log_abs), power.sign);
        }
        return whole(
            emit_on(work, MIS_STEP_POWER, array(work, at->a), 0, mis_wide_to_double(at->constant)));
    case MIS_OP_NEGATE:
        return rescale(work, plain(work, at->a), (scaled){0, -1, 0});
    case MIS_OP_ABS:
        return whole(emit_on(work, MIS_STEP_ABS, array(work, at->a), 0, 0));
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
        return whole(emit_on(work, MIS_STEP_COMPARE, array(work, at->a), 0,
                             at->operation == MIS_OP_NOT_NEGATIVE));
    case MIS_OP_ROW_SUM:
        return emit_row_sum(work, at);
    case MIS_OP_FLOOR:
        return whole(emit_on(work, MIS_STEP_FLOOR, array(work, at->a), 0, 0));
    case MIS_OP_LOG:
        return plain_log(work, at);
    case MIS_OP_SOFTPLUS: {
        const uint32_t step = emit_on(work, MIS_STEP_SOFTPLUS, array(work, at->a), 0, 0);
        emit_on(work, MIS_STEP_CHECK, step, 0, MIS_VECTOR_TINY);
        return whole(step);
    }
    default:
        return emit_function(work, at->operation, array(work, at->a));
    }
}

static scaled plain(coder *work, uint32_t index)
{
    emitted *done = &work->done[index];
    if (!done->has_plain) {
        done->plain = emit_plain(work, index);
        done->has_plain = true;
    }
    return done->plain;
}

static logarithmic logs_of_power(coder *work, const mis_instruction *at)
{
    const double power = mis_wide_to_double(at->constant);
    const logarithmic a = logs(work, at->a);
    if (fabs(power) > high_power) {
        emit_on(work, MIS_STEP_CHECK, a.log_abs, 0, MIS_VECTOR_CANCELLED);
    }
    const uint32_t sign = power != floor(power) ? store(work, a.sign) : 0;
    return (logarithmic){emit_on(work, MIS_STEP_LOG_POWER, a.log_abs, sign, power),
                         fabs(fmod(power, 2)) == 1 ? a.sign : one};
}

static logarithmic logs_of_sum(coder *work, const mis_instruction *at)
{
    const bool first_is_one = mis_expression_equals(at->node->a, 1);
    const logarithmic a = logs(work, first_is_one ? at->b : at->a);
    if (is_positive(a.sign) && (first_is_one || mis_expression_equals(at->node->b, 1))) {
        return (logarithmic){emit_on(work, MIS_STEP_SOFTPLUS, a.log_abs, 0, 0), one};
    }
    const logarithmic b = logs(work, first_is_one ? at->a : at->b);
    const uint32_t agreement = store(work, multiply(work, a.sign, b.sign));
    const uint32_t sum = emit(
        work, (mis_step){.kind = MIS_STEP_LOG_SUM, .operands = {a.log_abs, b.log_abs, agreement}});
    if (agreement == 0) {
        return (logarithmic){sum, a.sign};
    }
    mis_step sign = {.kind = MIS_STEP_SUM_SIGN, .operands = {a.log_abs, b.log_abs}};
    sign.operands[2] = store(work, a.sign);
    sign.operands[3] = store(work, b.sign);
    return (logarithmic){sum, whole(emit(work, sign))};
}

static logarithmic emit_logs(coder *work, uint32_t index)
{
    const mis_instruction *at = &work->instructions[index];
    if (at->operation == MIS_OP_CONSTANT) {
        const double log_abs = mis_wide_log(at->constant);
        const double error =
            fabs(log_abs) * MIS_UNIT_ROUNDOFF + mis_literal_rounding(&at->node->constant);
        return (logarithmic){emit_fill(work, log_abs, isfinite(error) ? error : 0),
                             {0, at->constant.mantissa < 0 ? -1 : 1, 0}};
    }
    if (at->operation == MIS_OP_POWER) {
        return logs_of_power(work, at);
    }
    if (!at->node->exponential) {
        const uint32_t value = array(work, index);
        const uint32_t log_abs = emit_on(work, MIS_STEP_LOG_ABS, value, 0, 0);
        return (logarithmic){log_abs, whole(emit_on(work, MIS_STEP_SIGN, value, 0, 0))};
    }
    if (at->operation == MIS_OP_EXP) {
        return (logarithmic){array(work, at->a), one};
    }
    if (at->operation == MIS_OP_ADD) {
        return logs_of_sum(work, at);
    }
    const logarithmic a = logs(work, at->a);
    if (at->operation == MIS_OP_ABS || at->operation == MIS_OP_NEGATE) {
        return (logarithmic){
            a.log_abs, at->operation == MIS_OP_ABS ? one : (scaled){a.sign.step, -a.sign.scale, 0}};
    }
    const logarithmic b = logs(work, at->b);
    const uint32_t product = emit_on(work, MIS_STEP_LOG_PRODUCT, a.log_abs, b.log_abs,
                                     at->operation == MIS_OP_DIVIDE ? -1 : 1);
    return (logarithmic){product, multiply(work, a.sign, b.sign)};
}

static logarithmic logs(coder *work, uint32_t index)
{
    emitted *done = &work->done[index];
    if (!done->has_logs) {
        done->logs = emit_logs(work, index);
        done->has_logs = true;
    }
    return done->logs;
}

static mis_code_output emit_output(coder *work, uint32_t index, bool plainly)
{
    const mis_instruction *at = &work->instructions[index];
    if (!plainly && (at->operation == MIS_OP_CONSTANT || at->node->exponential || needs_logs(at))) {
        const logarithmic result = logs(work, index);
        return (mis_code_output){true, result.log_abs, store(work, result.sign)};
    }
    return (mis_code_output){false, array(work, index), 0};
}

/* The earlier steps that a step reads are its operands, and then any arguments. */
static size_t input_count(const mis_step *step)
{
    return MIS_COUNT(step->operands) + (step->rows != NULL ? step->rows->argument_count : 0);
}

static uint32_t input_of(const mis_step *step, size_t j)
{
    return j < MIS_COUNT(step->operands) ? step->operands[j]
                                         : step->arguments[j - MIS_COUNT(step->operands)];
}

/* Gives each step a slot, which is free again after the step's last use. Gives their number. */
static size_t assign_slots(coder *work, const mis_code_output *outputs, size_t output_count)
{
    size_t *last_use = MIS_NEW(work->scratch, size_t, work->count);
    uint32_t *unused = MIS_NEW(work->scratch, uint32_t, work->count);
    if (last_use == NULL || unused == NULL) {
        return 0;
    }
    for (size_t k = 0; k < work->count; k++) {
        last_use[k] = k;
        for (size_t j = 0; j < input_count(&work->steps[k]); j++) {
            last_use[input_of(&work->steps[k], j)] = k;
        }
    }
    last_use[0] = SIZE_MAX;
    for (size_t k = 0; k < output_count; k++) {
        last_use[outputs[k].value] = last_use[outputs[k].sign] = SIZE_MAX;
    }
    uint32_t slots = 0;
    for (size_t k = 0, free_count = 0; k < work->count; k++) {
        mis_step *step = &work->steps[k];
        step->slot = free_count > 0 ? unused[--free_count] : slots++;
        for (size_t j = 0; j <= input_count(step); j++) {
            const size_t used = j < input_count(step) ? input_of(step, j) : k;
            if (last_use[used] == k) {
                last_use[used] = SIZE_MAX;
                unused[free_count++] = work->steps[used].slot;
            }
        }
    }
    return slots;
}

/* A linear predictor cancels in some row at almost any point, but loses only what the rounding of
 * its inputs has. A logarithm near 0 loses nothing that shows in a sum. */
static void choose_inspected(coder *work)
{
    bool *affine = MIS_NEW(work->scratch, bool, work->count);
    for (size_t k = 0; k < work->count && affine != NULL; k++) {
        mis_step *step = &work->steps[k];
        const uint32_t *in = step->operands;
        const bool scales =
            step->kind == MIS_STEP_PRODUCT &&
            (work->steps[in[0]].kind == MIS_STEP_AXIS || work->steps[in[1]].kind == MIS_STEP_AXIS);
        affine[k] = step->kind == MIS_STEP_ONES || step->kind == MIS_STEP_FILL ||
                    step->kind == MIS_STEP_AXIS ||
                    ((scales || step->kind == MIS_STEP_LINEAR) && affine[in[0]] && affine[in[1]]);
        step->inspected = !affine[k] && step->kind != MIS_STEP_CHECK;
    }
}

const mis_vector_code *mis_vector_code_make(mis_arena *arena, const mis_program *program,
                                            bool plain_outputs)
{
    mis_arena scratch = {0};
    coder work = {
        &scratch, program->instructions, MIS_NEW(&scratch, emitted, program->count), 0, NULL,
        arena};
    mis_vector_code *code = MIS_NEW(arena, mis_vector_code, 1);
    mis_code_output *outputs = MIS_NEW(arena, mis_code_output, program->output_count);
    mis_step *steps = NULL;
    emit(&work, (mis_step){.kind = MIS_STEP_ONES});
    if (work.done != NULL && code != NULL && outputs != NULL) {
        for (size_t k = 0; k < program->output_count; k++) {
            outputs[k] = emit_output(&work, program->outputs[k], plain_outputs);
        }
        if (plain_outputs) {
            choose_inspected(&work);
        }
        const size_t slots =
            scratch.failed ? 0 : assign_slots(&work, outputs, program->output_count);
        steps = slots > 0 ? MIS_NEW(arena, mis_step, work.count) : NULL;
        for (size_t k = 0; k < work.count && steps != NULL; k++) {
            steps[k] = work.steps[k];
        }
        *code = (mis_vector_code){work.count, steps, slots, outputs};
    }
    arena->failed |= steps == NULL;
    mis_arena_clear(&scratch);
    return steps != NULL ? code : NULL;
}
