#include "cubature/boxes/culprit.h"

static double log_magnitude(const mis_model *model)
{
    return model->logarithmic ? model->range.upper : log(mis_interval_magnitude(model->range));
}

static bool comes_near_zero(const mis_model *model)
{
    if (model->logarithmic) {
        return model->dip > 0;
    }
    return MIS_SMOOTH_RATIO * mis_interval_mignitude(model->range) <
           mis_interval_magnitude(model->range);
}

static uint32_t zero_of_either(const mis_box *box, const mis_box_enclosure *enclosure,
                               uint32_t first, uint32_t second)
{
    const uint32_t found = mis_culprit_zero(box, enclosure, first);
    return found != MIS_NO_INSTRUCTION || second == first
               ? found
               : mis_culprit_zero(box, enclosure, second);
}

uint32_t mis_culprit_zero(const mis_box *box, const mis_box_enclosure *enclosure,
                          uint32_t instruction)
{
    const mis_instruction *own = &enclosure->program->instructions[instruction];
    const mis_model *model = &enclosure->models[instruction];
    const mis_model *a = &enclosure->models[own->a];
    const mis_model *b = &enclosure->models[own->b];
    const uint32_t itself = mis_model_may_vanish(model) ? instruction : MIS_NO_INSTRUCTION;
    if (!comes_near_zero(model)) {
        return MIS_NO_INSTRUCTION;
    }
    if (mis_box_side_of(box, enclosure->program, instruction) < MIS_MODEL_PARAMETERS) {
        return itself;
    }
    if (own->operation == MIS_OP_MULTIPLY) {
        return mis_model_sign(a) == 0 || (mis_model_sign(b) != 0 && mis_model_may_vanish(a))
                   ? zero_of_either(box, enclosure, own->a, own->b)
                   : zero_of_either(box, enclosure, own->b, own->a);
    }
    if (own->operation == MIS_OP_ADD && (mis_model_is_zero(a) || mis_model_is_zero(b))) {
        return mis_culprit_zero(box, enclosure, mis_model_is_zero(a) ? own->b : own->a);
    }
    if (own->operation == MIS_OP_ADD && mis_model_sign(a) * mis_model_sign(b) > 0) {
        return log_magnitude(a) >= log_magnitude(b)
                   ? zero_of_either(box, enclosure, own->a, own->b)
                   : zero_of_either(box, enclosure, own->b, own->a);
    }
    if (own->operation == MIS_OP_DIVIDE) {
        return zero_of_either(box, enclosure, own->a, own->b);
    }
    const bool inherits = own->operation == MIS_OP_POWER || own->operation == MIS_OP_NEGATE ||
                          own->operation == MIS_OP_ABS || mis_operation_compares(own->operation) ||
                          (own->b == own->a && mis_model_may_vanish(a) &&
                           mis_operation_at(own->operation, mis_wide_of(0)).mantissa == 0);
    return inherits ? mis_culprit_zero(box, enclosure, own->a) : itself;
}

/* log of what an operand's variation counts for: in itself in a sum, and else beside its size. */
static double log_influence(const mis_box_enclosure *enclosure, const mis_model *model, bool sum)
{
    const double variation = mis_model_largest_variation(&enclosure->offsets, model);
    if (model->logarithmic) {
        return sum ? model->range.upper + log(mis_least(variation, 1)) : log(variation);
    }
    return sum || variation == 0 ? log(variation) : log(variation) - log_magnitude(model);
}

uint32_t mis_culprit_ridge(const mis_box *box, const mis_box_enclosure *enclosure,
                           uint32_t instruction, bool in_sum)
{
    const mis_model *models = enclosure->models;
    const mis_instruction *own = &enclosure->program->instructions[instruction];
    if (own->a == instruction ||
        mis_box_side_of(box, enclosure->program, instruction) < MIS_MODEL_PARAMETERS) {
        return MIS_NO_INSTRUCTION;
    }
    const bool sum = own->operation == MIS_OP_ADD || own->operation == MIS_OP_MAX;
    const bool second = log_influence(enclosure, &models[own->b], sum) >
                        log_influence(enclosure, &models[own->a], sum);
    const uint32_t steeper = second ? own->b : own->a;
    const bool bends = own->operation == MIS_OP_POWER || own->operation == MIS_OP_ABS ||
                       own->operation == MIS_OP_LOG || (own->operation == MIS_OP_DIVIDE && second);
    uint32_t found = bends ? mis_culprit_zero(box, enclosure, steeper) : MIS_NO_INSTRUCTION;
    found = found != MIS_NO_INSTRUCTION ? found
                                        : mis_culprit_ridge(box, enclosure, steeper, in_sum || sum);
    const bool steps =
        (own->operation == MIS_OP_EXP ? in_sum : mis_operation_is_smooth(own->operation)) &&
        mis_model_sign(&models[steeper]) == 0;
    return found == MIS_NO_INSTRUCTION && steps ? steeper : found;
}
