/* The Taylor model of one instruction of a program. */
#include "formula/algebra/row_sum.h"
#include "formula/taylor/model.h"

enum {
    SORTED_TERMS = 4096 /* of an exponent, at most */
};

/* An exponent that may pass this bounds nothing. */
static const double VAST_EXPONENT = 1e4;

/* What may be left of a sum over rows that is not shown smooth: about its rounding. */
static const double negligible_roughness = 1e-13;

/* A sum over rows that stays above exp(this) is the exponent of a factor that has long been 0. */
static const double vast_log = 230;

/* The terms of an exponent, added up by their signs. */
typedef struct {
    const mis_model_box *box;
    const mis_instruction *instructions;
    const mis_model *models;
    size_t count;
    mis_model sums[2]; /* of the terms that are never positive, and of the others */
    double upper;      /* the sum of the terms' upper bounds */
} sorted_terms;

static double upper_bound(const mis_model_box *box, const mis_model *model)
{
    mis_model room;
    return mis_model_as_plain(box, model, &room)->range.upper;
}

static void sort_terms(sorted_terms *terms, uint32_t index)
{
    const mis_instruction *at = &terms->instructions[index];
    if (at->operation == MIS_OP_ADD && ++terms->count < SORTED_TERMS) {
        sort_terms(terms, at->a);
        sort_terms(terms, at->b);
        return;
    }
    const mis_model *term = &terms->models[index];
    mis_model *sum = &terms->sums[mis_model_sign(term) >= 0];
    const mis_model before = *sum;
    mis_model_apply(terms->box, MIS_OP_ADD, &before, term, sum);
    terms->upper += upper_bound(terms->box, term);
}

/* In c - exp(x1) - x2^2 the first two terms may cancel, and their sum then has a size but no sign.
 * So where the exponent seems vast, the negative terms are added up first. */
static void exponential(const mis_model_box *box, const mis_program *program, uint32_t exponent,
                        const mis_model *models, mis_model *result)
{
    mis_model_exp(box, &models[exponent], result);
    if (!(result->range.upper > VAST_EXPONENT)) {
        return;
    }
    sorted_terms terms = {.box = box, .instructions = program->instructions, .models = models};
    mis_model_constant(mis_wide_of(0), &terms.sums[0]);
    terms.sums[1] = terms.sums[0];
    sort_terms(&terms, exponent);
    mis_model sum;
    mis_model_apply(box, MIS_OP_ADD, &terms.sums[0], &terms.sums[1], &sum);
    sum.source = exponent;
    if (!sum.undefined && upper_bound(box, &sum) < result->range.upper) {
        mis_model_exp(box, &sum, result);
    }
    if (terms.upper < result->range.upper && terms.upper > result->range.lower) {
        result->range.upper = terms.upper;
        mis_model_tighten(box, result);
    }
}

void mis_model_run(const mis_model_box *box, const mis_program *program, uint32_t index,
                   mis_model *models)
{
    const mis_instruction *at = &program->instructions[index];
    if (at->operation == MIS_OP_ARGUMENTS) {
        mis_model_unknown(false, &models[index]);
    } else if (at->operation == MIS_OP_ROW_SUM) {
        uint32_t places[MIS_ROW_AXES];
        const mis_model *arguments[MIS_ROW_AXES];
        mis_instruction_arguments(program->instructions, at, places);
        for (size_t k = 0; k < at->node->rows->argument_count; k++) {
            arguments[k] = &models[places[k]];
        }
        mis_model_sum_rows(box, at->node->rows, arguments, index, &models[index]);
    } else if (at->operation == MIS_OP_EXP && !models[at->a].undefined &&
               program->instructions[at->a].operation == MIS_OP_ADD) {
        exponential(box, program, at->a, models, &models[index]);
    } else {
        mis_model_apply(box, at->operation, &models[at->a], &models[at->b], &models[index]);
    }
}

/* The model of the output of a program in one variable. */
static const mis_model *run_on_line(const mis_program *program, mis_interval range,
                                    bool for_smoothness, mis_model *models)
{
    const double middle = range.lower / 2 + range.upper / 2;
    const mis_model_box box = {1, {{range.lower - middle, range.upper - middle}}, for_smoothness};
    for (uint32_t k = 0; k < program->count; k++) {
        const mis_instruction *at = &program->instructions[k];
        if (at->operation == MIS_OP_CONSTANT) {
            mis_model_constant(at->constant, &models[k]);
        } else if (at->operation == MIS_OP_VARIABLE) {
            mis_model_parameter(&box, 0, middle, 0, &models[k]);
            models[k].range = range;
        } else {
            mis_model_run(&box, program, k, models);
        }
    }
    return &models[program->outputs[0]];
}

bool mis_model_is_out_of_range(const mis_program *program, mis_interval range, mis_model *models)
{
    const mis_model *f = run_on_line(program, range, false, models);
    return f->logarithmic && !f->undefined &&
           (f->range.upper < MIS_LEAST_LOG || f->range.lower > -MIS_LEAST_LOG);
}

bool mis_model_sum_is_smooth(const mis_program *program, mis_interval range, mis_model *models)
{
    const mis_model *sum = run_on_line(program, range, true, models);
    const double log_least =
        sum->logarithmic ? sum->range.lower : log(mis_interval_mignitude(sum->range));
    return sum->undefined || sum->rough.size <= negligible_roughness || log_least > vast_log;
}
