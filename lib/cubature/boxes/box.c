#include "cubature/boxes/box.h"

bool mis_box_enclosure_open(mis_arena *arena, const mis_program *program,
                            mis_box_enclosure *enclosure)
{
    *enclosure = (mis_box_enclosure){.program = program,
                                     .forms = mis_definite_forms_find(arena, program),
                                     .models = MIS_NEW(arena, mis_model, program->count)};
    for (uint32_t i = 0; enclosure->models != NULL && i < program->count; i++) {
        if (program->instructions[i].operation == MIS_OP_CONSTANT) {
            mis_model_constant(program->instructions[i].constant, &enclosure->models[i]);
            enclosure->models[i].source = i;
        }
    }
    return enclosure->models != NULL && enclosure->forms != NULL;
}

void mis_box_axes(const mis_box *box, mis_interval axes[MIS_BOX_AXES])
{
    for (size_t k = 0; k < MIS_BOX_AXES; k++) {
        axes[k] = k < box->dimension ? mis_side_values(&box->sides[k]) : mis_interval_point(0);
    }
}

double mis_box_rounding(const mis_box *box)
{
    double share = 0;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        if (mis_box_uses_side(box, i) && box->sides[i].sign == 0) {
            share += (box->jumps[i][0] + box->jumps[i][1]) / mis_interval_width(box->sides[i].t);
        }
    }
    return mis_least(share, 1);
}

size_t mis_box_side_of(const mis_box *box, const mis_program *program, uint32_t instruction)
{
    if (program->instructions[instruction].operation == MIS_OP_VARIABLE) {
        return program->instructions[instruction].axis;
    }
    size_t i = box->dimension;
    while (i < MIS_MODEL_PARAMETERS &&
           (box->levels[i] == NULL || box->levels[i]->instruction != instruction)) {
        i++;
    }
    return i;
}

size_t mis_boxes_cover(size_t dimension, const mis_interval *domain, double reach, mis_box *boxes)
{
    size_t count = 1;
    boxes[0] = (mis_box){.dimension = dimension};
    for (size_t axis = 0; axis < dimension; axis++) {
        mis_side sides[3];
        const size_t parts = mis_sides_cover(domain[axis], reach, sides);
        for (size_t k = count * parts; k-- > 0;) {
            boxes[k] = boxes[k % count];
            boxes[k].sides[axis] = sides[k / count];
        }
        count *= parts;
    }
    return count;
}

static void set_offsets(const mis_side *side, size_t parameter, mis_model_box *offsets)
{
    offsets->offsets[parameter] =
        mis_interval_add(side->t, mis_interval_point(-mis_side_origin(side)));
}

/* The side's own ends are kept, which the origin and the offsets would round. */
static void set_parameter(const mis_side *side, size_t parameter, const mis_model_box *offsets,
                          mis_model *model)
{
    mis_model_parameter(offsets, parameter, mis_side_origin(side), side->sign, model);
    model->range = side->t;
}

/* The parameters of a side that a function's values may have. */
static mis_interval parameters_of(const mis_model_box *offsets, const mis_model *model,
                                  const mis_side *side)
{
    mis_model room;
    if (side->sign == 0) {
        return mis_model_as_plain(offsets, model, &room)->range;
    }
    if (!model->logarithmic) {
        const mis_interval values = mis_interval_scale(model->range, side->sign);
        return (mis_interval){values.lower > 0 ? log(values.lower) : -INFINITY,
                              values.upper > 0 ? log(values.upper) : -INFINITY};
    }
    return model->sign == -side->sign ? mis_interval_point(-INFINITY)
           : model->sign == 0         ? (mis_interval){-INFINITY, model->range.upper}
                                      : model->range;
}

/* Replaces the model of a level-set function by its own coordinate. False if the box is empty. */
static bool impose_level(mis_box *box, size_t i, mis_box_enclosure *enclosure, mis_model *model)
{
    mis_side *side = &box->sides[i];
    const mis_interval own = parameters_of(&enclosure->offsets, model, side);
    if (own.lower >= side->t.upper || own.upper < side->t.lower ||
        (own.upper == side->t.lower && own.lower < own.upper)) {
        return false;
    }
    enclosure->levels_switch |= model->switches;
    box->cuts[i][0] &= own.lower < side->t.lower;
    box->cuts[i][1] &= own.upper > side->t.upper;
    if (!box->cuts[i][0] && !box->cuts[i][1]) {
        box->levels[i] = NULL;
        return true;
    }
    if (!box->levels[i]->affine) {
        mis_roughness rough = model->rough;
        rough.size = model->logarithmic || rough.size == 0
                         ? rough.size
                         : mis_least(rough.size / mis_interval_width(model->range), 1);
        enclosure->boundary = mis_roughness_add(enclosure->boundary, rough);
    }
    side->t =
        (mis_interval){mis_greatest(side->t.lower, own.lower), mis_least(side->t.upper, own.upper)};
    set_offsets(side, i, &enclosure->offsets);
    set_parameter(side, i, &enclosure->offsets, model);
    return true;
}

/* The other term of a sum with the given constant, or null. */
static const mis_instruction *term_beside(const mis_program *program, const mis_instruction *sum,
                                          double constant)
{
    const mis_instruction *last = &program->instructions[sum->b];
    return sum->operation == MIS_OP_ADD && last->operation == MIS_OP_CONSTANT &&
                   mis_wide_to_double(last->constant) == constant
               ? &program->instructions[sum->a]
               : NULL;
}

/* exp(a) - 1, cos(a) - 1 or log(a + 1), where a is so small that the terms would cancel. */
static bool enclose_increment(mis_box_enclosure *enclosure, uint32_t k)
{
    const mis_program *program = enclosure->program;
    const mis_instruction *own = &program->instructions[k];
    mis_model *models = enclosure->models;
    const mis_instruction *term = term_beside(program, own, -1);
    if (term != NULL && (term->operation == MIS_OP_EXP || term->operation == MIS_OP_COS)) {
        return mis_model_increment(&enclosure->offsets, term->operation, 0, &models[term->a],
                                   &models[k]);
    }
    const mis_instruction *argument = &program->instructions[own->a];
    return own->operation == MIS_OP_LOG && term_beside(program, argument, 1) != NULL &&
           mis_model_increment(&enclosure->offsets, MIS_OP_LOG, 1, &models[argument->a],
                               &models[k]);
}

static bool run_program(mis_box *box, mis_box_enclosure *enclosure)
{
    const mis_program *program = enclosure->program;
    const mis_model_box *offsets = &enclosure->offsets;
    mis_model *models = enclosure->models;
    for (uint32_t k = 0; k < program->count; k++) {
        const mis_instruction *instruction = &program->instructions[k];
        if (instruction->operation == MIS_OP_CONSTANT) {
            continue;
        }
        if (instruction->operation == MIS_OP_VARIABLE) {
            set_parameter(&box->sides[instruction->axis], instruction->axis, offsets, &models[k]);
        } else if (!enclose_increment(enclosure, k)) {
            mis_model_run(offsets, program, k, models);
        }
        if (enclosure->forms[k] != NULL) {
            mis_definite_form_enclose(enclosure->forms[k], offsets, models, &models[k]);
        }
        for (size_t i = box->dimension; i < offsets->count; i++) {
            if (box->levels[i] != NULL && box->levels[i]->instruction == k &&
                !impose_level(box, i, enclosure, &models[k])) {
                return false;
            }
        }
        models[k].source = k;
    }
    return true;
}

typedef struct {
    size_t level;
    size_t axis;
    double gain; /* log of how much thinner the box is between the level sets than along the axis */
} pivot;

static pivot best_pivot(const mis_box *box, const mis_box_enclosure *enclosure,
                        const mis_level_bounds *rows)
{
    pivot best = {0, 0, 0};
    for (size_t i = box->dimension; i < enclosure->offsets.count; i++) {
        for (size_t k = 0; box->levels[i] != NULL && !enclosure->measured[i] && k < box->dimension;
             k++) {
            const double gain = log(mis_interval_mignitude(rows[i].gradient[k])) +
                                mis_side_log_length(&box->sides[k]) -
                                mis_side_log_length(&box->sides[i]);
            if (enclosure->measured[k] && gain > best.gain) {
                best = (pivot){i, k, gain};
            }
        }
    }
    return best;
}

/* The volume is measured in the coordinates in which the box is thinnest. Gaussian elimination on
 * the levels' gradients gives a lower bound on the determinant of that change of variables. */
static double choose_measured(const mis_box *box, mis_box_enclosure *enclosure)
{
    mis_interval axes[MIS_BOX_AXES];
    mis_level_bounds rows[MIS_MODEL_PARAMETERS] = {0};
    mis_box_axes(box, axes);
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        enclosure->measured[i] = i < box->dimension;
        if (i >= box->dimension && box->levels[i] != NULL) {
            rows[i] = mis_level_enclose(box->levels[i], axes);
        }
    }
    double log_determinant = 0;
    for (pivot p = best_pivot(box, enclosure, rows); p.gain > 0;
         p = best_pivot(box, enclosure, rows)) {
        const mis_interval *row = rows[p.level].gradient;
        enclosure->measured[p.level] = true;
        enclosure->measured[p.axis] = false;
        enclosure->pivots[p.level] = p.axis;
        log_determinant += log(mis_interval_mignitude(row[p.axis]));
        for (size_t i = box->dimension; i < enclosure->offsets.count; i++) {
            const mis_interval factor =
                mis_interval_multiply(rows[i].gradient[p.axis], mis_interval_invert(row[p.axis]));
            for (size_t k = 0; !enclosure->measured[i] && k < box->dimension; k++) {
                rows[i].gradient[k] = mis_interval_subtract(rows[i].gradient[k],
                                                            mis_interval_multiply(factor, row[k]));
            }
        }
    }
    return log_determinant;
}

static void set_jacobian(const mis_box *box, mis_box_enclosure *enclosure)
{
    const mis_interval constant = mis_interval_point(-choose_measured(box, enclosure));
    mis_model *jacobian = &enclosure->jacobian;
    *jacobian = (mis_model){.logarithmic = true, .sign = 1, .range = constant, .centre = constant};
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const mis_side *side = &box->sides[i];
        if (enclosure->measured[i] && side->sign != 0) {
            jacobian->range = mis_interval_add(jacobian->range, side->t);
            jacobian->centre =
                mis_interval_add(jacobian->centre, mis_interval_point(mis_side_origin(side)));
            jacobian->slope[i] = mis_interval_point(1);
        }
    }
}

bool mis_box_enclose(mis_box *box, mis_box_enclosure *enclosure)
{
    enclosure->offsets = (mis_model_box){.count = box->dimension};
    enclosure->boundary = (mis_roughness){0};
    enclosure->levels_switch = false;
    for (size_t i = 0; i < MIS_MODEL_PARAMETERS; i++) {
        if (i < box->dimension) {
            set_offsets(&box->sides[i], i, &enclosure->offsets);
        } else if (box->levels[i] != NULL) {
            enclosure->offsets.count = i + 1;
        }
    }
    if (!run_program(box, enclosure)) {
        return false;
    }
    set_jacobian(box, enclosure);
    return true;
}

void mis_box_weigh(const mis_box_enclosure *enclosure, const mis_model *f, mis_model *weighed)
{
    mis_model room;
    const mis_model *log_f = mis_model_as_logarithm(&enclosure->offsets, f, &room);
    mis_model_combine(&enclosure->offsets, log_f, 1, &enclosure->jacobian, weighed);
    weighed->source = f->source;
}

/* Along a parameter on which the logarithm has a slope of at least g in size, the integral is at
 * most 1/g times the bound of the slope form. */
double mis_box_integral_bound(const mis_box_enclosure *enclosure, const mis_model *weighed)
{
    double by_slopes = weighed->centre.upper;
    double log_length = 0;
    double log_short_length = 0;
    for (size_t i = 0; i < enclosure->offsets.count; i++) {
        const mis_interval offsets = enclosure->offsets.offsets[i];
        by_slopes += mis_interval_multiply(weighed->slope[i], offsets).upper;
        if (enclosure->measured[i]) {
            const double length = mis_interval_width(offsets);
            const double slope = mis_interval_mignitude(weighed->slope[i]);
            log_length += log(length);
            log_short_length += log(mis_least(1 / slope, length));
        }
    }
    const double by_range = mis_least(weighed->range.upper + log_length, INFINITY);
    return mis_least(by_slopes + log_short_length, by_range);
}
