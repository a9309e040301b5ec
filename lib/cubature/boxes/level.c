#include "cubature/boxes/level.h"

#include <float.h>
#include <string.h>

typedef struct {
    const mis_program *program;
    const mis_model *models;
    bool failed;
    uint32_t axes;
    size_t count;
    mis_level_step steps[MIS_LEVEL_STEPS];
} extraction;

static bool is_leaf(const mis_level_step *step)
{
    return step->operation == MIS_OP_CONSTANT || step->operation == MIS_OP_VARIABLE;
}

/* The degree of each step as a polynomial: 0, 1, or 2 for anything that is not affine. */
static void find_degrees(size_t count, const mis_level_step *steps, uint8_t *degrees)
{
    for (size_t k = 0; k < count; k++) {
        const mis_operation operation = steps[k].operation;
        if (is_leaf(&steps[k])) {
            degrees[k] = operation == MIS_OP_VARIABLE;
            continue;
        }
        const uint8_t a = degrees[steps[k].a];
        const uint8_t b = degrees[steps[k].b];
        const bool scaled = (operation == MIS_OP_MULTIPLY && (a == 0 || b == 0)) ||
                            (operation == MIS_OP_DIVIDE && b == 0);
        const bool linear = operation == MIS_OP_ADD || operation == MIS_OP_NEGATE || scaled;
        degrees[k] = linear || a + b == 0 ? (a > b ? a : b) : 2;
    }
}

/* The function of the last of some steps. */
static mis_level *make_level(mis_arena *arena, uint32_t axes, size_t count,
                             const mis_level_step *steps)
{
    uint8_t degrees[MIS_LEVEL_STEPS] = {0};
    find_degrees(count, steps, degrees);
    mis_level *level = mis_arena_allocate(arena, 1, sizeof *level + count * sizeof *steps);
    if (level != NULL) {
        *level = (mis_level){.instruction = steps[count - 1].instruction,
                             .axes = axes,
                             .affine = degrees[count - 1] < 2,
                             .count = count};
        memcpy(level->steps, steps, count * sizeof *steps);
    }
    for (size_t k = 0; level != NULL && level->affine && k < MIS_BOX_AXES; k++) {
        const mis_tangent tangent = mis_level_tangent(level, (const double[MIS_BOX_AXES]){0}, k);
        level->gradient[k] = tangent.derivative;
        level->offset = (mis_interval){tangent.value - 2 * tangent.rounding,
                                       tangent.value + 2 * tangent.rounding};
    }
    return level;
}

static uint16_t emit(extraction *work, mis_level_step step)
{
    if (work->count == MIS_LEVEL_STEPS) {
        work->failed = true;
        return 0;
    }
    work->steps[work->count] = step;
    return (uint16_t)work->count++;
}

static uint16_t copy_steps(extraction *work, uint32_t index)
{
    for (size_t k = 0; k < work->count; k++) {
        if (work->steps[k].instruction == index) {
            return (uint16_t)k;
        }
    }
    const mis_instruction *instruction = &work->program->instructions[index];
    const mis_model *model = &work->models[index];
    mis_level_step step = {instruction->operation, 0, 0, index,
                           mis_wide_to_double(instruction->constant)};
    work->failed |= model->switches || instruction->operation == MIS_OP_MAX ||
                    instruction->operation == MIS_OP_ROW_SUM;
    if (work->failed) {
        return 0;
    }
    if (instruction->operation == MIS_OP_VARIABLE) {
        step.number = instruction->axis;
        work->axes |= 1U << instruction->axis;
    } else if (mis_operation_compares(instruction->operation) ||
               instruction->operation == MIS_OP_FLOOR || mis_model_is_zero(model)) {
        step = (mis_level_step){MIS_OP_CONSTANT, 0, 0, index, model->range.lower};
    } else if (instruction->operation == MIS_OP_ABS) {
        step.operation = MIS_OP_NEGATE;
        step.a = step.b = copy_steps(work, instruction->a);
        if (mis_model_sign(&work->models[instruction->a]) > 0) {
            return step.a;
        }
    } else if (instruction->operation != MIS_OP_CONSTANT) {
        step.a = copy_steps(work, instruction->a);
        step.b = instruction->operation == MIS_OP_POWER ? step.a : copy_steps(work, instruction->b);
    }
    return work->failed ? 0 : emit(work, step);
}

const mis_level *mis_level_extract(mis_arena *arena, const mis_program *program,
                                   const mis_model *models, uint32_t instruction)
{
    extraction work;
    work.program = program;
    work.models = models;
    work.failed = false;
    work.axes = 0;
    work.count = 0;
    const size_t last = copy_steps(&work, instruction);
    mis_level *level =
        work.failed || work.axes == 0 ? NULL : make_level(arena, work.axes, last + 1, work.steps);
    if (level != NULL) {
        level->instruction = instruction;
    }
    return level;
}

/* Going down from the last step, it is an argument whenever one varying step is all that is needed.
 */
bool mis_level_decompose(mis_arena *arena, const mis_level *level, mis_composition *composition)
{
    uint8_t degrees[MIS_LEVEL_STEPS] = {0};
    bool needed[MIS_LEVEL_STEPS] = {false};
    find_degrees(level->count, level->steps, degrees);
    size_t argument = level->count - 1;
    size_t needed_count = 1;
    needed[argument] = true;
    for (size_t k = level->count; k-- > 0;) {
        const mis_level_step *step = &level->steps[k];
        argument = needed[k] && needed_count == 1 ? k : argument;
        if (needed[k] && !is_leaf(step)) {
            const uint16_t operands[] = {step->a, step->b};
            needed_count--;
            for (size_t j = 0; j < 2; j++) {
                needed_count += degrees[operands[j]] > 0 && !needed[operands[j]];
                needed[operands[j]] = degrees[operands[j]] > 0;
            }
        }
    }
    mis_level *outer = make_level(arena, 1, level->count, level->steps);
    if (outer != NULL) {
        outer->steps[argument] = (mis_level_step){.operation = MIS_OP_VARIABLE};
    }
    *composition =
        (mis_composition){make_level(arena, level->axes, argument + 1, level->steps), outer};
    return composition->inner != NULL && outer != NULL;
}

static double compute(const mis_level_step *step, const double *values, const double *x)
{
    switch (step->operation) {
    case MIS_OP_CONSTANT:
        return step->number;
    case MIS_OP_VARIABLE:
        return x[(size_t)step->number];
    case MIS_OP_ADD:
        return values[step->a] + values[step->b];
    case MIS_OP_MULTIPLY:
        return values[step->a] * values[step->b];
    case MIS_OP_DIVIDE:
        return values[step->a] / values[step->b];
    case MIS_OP_NEGATE:
        return -values[step->a];
    case MIS_OP_POWER:
        return step->number == 2 ? values[step->a] * values[step->a]
                                 : pow(values[step->a], step->number);
    default:
        return mis_wide_to_double(mis_operation_at(step->operation, mis_wide_of(values[step->a])));
    }
}

double mis_level_value(const mis_level *level, const double *x)
{
    double values[MIS_LEVEL_STEPS];
    double value = 0;
    for (size_t k = 0; k < level->count; k++) {
        values[k] = compute(&level->steps[k], values, x);
        value = values[k];
    }
    return value;
}

/* The derivatives of a step that is no leaf, by each of its operands. */
static void partials(const mis_level_step *step, double a, double b, double *by)
{
    by[1] = 0;
    switch (step->operation) {
    case MIS_OP_ADD:
        by[0] = by[1] = 1;
        break;
    case MIS_OP_MULTIPLY:
        by[0] = b;
        by[1] = a;
        break;
    case MIS_OP_DIVIDE:
        by[0] = 1 / b;
        by[1] = -a / b / b;
        break;
    case MIS_OP_NEGATE:
        by[0] = -1;
        break;
    case MIS_OP_POWER:
        by[0] = step->number == 2 ? 2 * a : step->number * pow(a, step->number - 1);
        break;
    default:
        by[0] = mis_wide_to_double(mis_operation_derivative(step->operation, mis_wide_of(a)));
        break;
    }
}

/* The rounding error is a running bound to first order (Higham 2002, section 3.3). */
mis_tangent mis_level_tangent(const mis_level *level, const double *x, size_t axis)
{
    double values[MIS_LEVEL_STEPS];
    double derivatives[MIS_LEVEL_STEPS];
    double roundings[MIS_LEVEL_STEPS];
    mis_tangent tangent = {0, 0, 0};
    for (size_t k = 0; k < level->count; k++) {
        const mis_level_step *step = &level->steps[k];
        tangent.value = compute(step, values, x);
        tangent.derivative = step->operation == MIS_OP_VARIABLE && (size_t)step->number == axis;
        tangent.rounding = DBL_EPSILON * fabs(tangent.value);
        if (!is_leaf(step)) {
            double by[2];
            partials(step, values[step->a], values[step->b], by);
            tangent.derivative =
                mis_times(by[0], derivatives[step->a]) + mis_times(by[1], derivatives[step->b]);
            tangent.rounding += mis_times(fabs(by[0]), roundings[step->a]) +
                                mis_times(fabs(by[1]), roundings[step->b]);
        }
        values[k] = tangent.value;
        derivatives[k] = tangent.derivative;
        roundings[k] = tangent.rounding;
    }
    tangent.value =
        fabs(tangent.value) <= tangent.rounding && tangent.rounding < INFINITY ? 0 : tangent.value;
    return tangent;
}

static mis_interval interval_of(mis_span span)
{
    return mis_span_is_empty(&span)
               ? (mis_interval){-INFINITY, INFINITY}
               : (mis_interval){mis_wide_to_double(span.lower), mis_wide_to_double(span.upper)};
}

static mis_interval enclose_operation(mis_operation operation, mis_interval a, double b)
{
    const mis_span first = mis_span_of(a.lower, a.upper);
    const mis_span second = operation == MIS_OP_POWER ? mis_span_of(b, b) : first;
    const mis_span result = mis_span_apply(operation, &first, &second);
    return result.undefined ? (mis_interval){-INFINITY, INFINITY} : interval_of(result);
}

/* As `partials`, on intervals. It gives the range. */
static mis_interval enclose_step(const mis_level_step *step, mis_interval a, mis_interval b,
                                 mis_interval *by)
{
    const mis_span span = mis_span_of(a.lower, a.upper);
    by[1] = mis_interval_point(0);
    switch (step->operation) {
    case MIS_OP_ADD:
        by[0] = by[1] = mis_interval_point(1);
        return mis_interval_add(a, b);
    case MIS_OP_MULTIPLY:
        by[0] = b;
        by[1] = a;
        return mis_interval_multiply(a, b);
    case MIS_OP_DIVIDE:
        by[0] = mis_interval_invert(b);
        by[1] = mis_interval_negate(mis_interval_multiply(a, mis_interval_multiply(by[0], by[0])));
        return mis_interval_multiply(a, by[0]);
    case MIS_OP_NEGATE:
        by[0] = mis_interval_point(-1);
        return mis_interval_negate(a);
    case MIS_OP_POWER:
        by[0] = step->number == 2 ? a : enclose_operation(MIS_OP_POWER, a, step->number - 1);
        by[0] = mis_interval_scale(by[0], step->number);
        return enclose_operation(MIS_OP_POWER, a, step->number);
    default:
        by[0] = interval_of(mis_operation_enclose_derivative(step->operation, &span));
        return enclose_operation(step->operation, a, 0);
    }
}

mis_level_bounds mis_level_enclose(const mis_level *level, const mis_interval *box)
{
    mis_level_bounds all[MIS_LEVEL_STEPS];
    mis_level_bounds own = {0};
    for (size_t k = 0; k < level->count; k++) {
        const mis_level_step *step = &level->steps[k];
        own = (mis_level_bounds){.range = mis_interval_point(step->number)};
        if (step->operation == MIS_OP_VARIABLE) {
            own.range = box[(size_t)step->number];
            own.gradient[(size_t)step->number] = mis_interval_point(1);
        } else if (step->operation != MIS_OP_CONSTANT) {
            const mis_level_bounds *a = &all[step->a];
            const mis_level_bounds *b = &all[step->b];
            mis_interval by[2];
            own.range = enclose_step(step, a->range, b->range, by);
            for (size_t axis = 0; axis < MIS_BOX_AXES; axis++) {
                own.gradient[axis] =
                    mis_interval_add(mis_interval_multiply(by[0], a->gradient[axis]),
                                     mis_interval_multiply(by[1], b->gradient[axis]));
            }
        }
        all[k] = own;
    }
    return own;
}

double mis_level_change(const mis_level_bounds *bounds, const mis_interval *box, size_t axis)
{
    const double slope = mis_interval_magnitude(bounds->gradient[axis]);
    return mis_least(mis_times(slope < INFINITY ? slope : 1e200, mis_interval_width(box[axis])),
                     1e300);
}
