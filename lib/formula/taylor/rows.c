/* The Taylor model of a sum over rows, which is the sum of its rows' models. */
#include "base/context.h"
#include "formula/algebra/row_sum.h"
#include "formula/taylor/model.h"

/* An argument whose logarithm stays within the first of these, and varies by less than the second,
 * loses little as a plain model, and sums of plain models are far quicker. */
static const double ORDINARY_LOG = 50;
static const double NARROW_LOG = 3;

/* As mis_model_combine, but the range is cut only at the end, when the slopes have cancelled. */
static void add_plainly(const mis_model_box *box, const mis_model *term, double weight,
                        mis_model *sum)
{
    mis_roughness rough = term->rough;
    rough.size *= weight;
    sum->switches |= term->switches;
    sum->degree = term->degree > sum->degree ? term->degree : sum->degree;
    sum->range = mis_interval_add(sum->range, mis_interval_scale(term->range, weight));
    sum->centre = mis_interval_add(sum->centre, mis_interval_scale(term->centre, weight));
    for (size_t i = 0; i < box->count; i++) {
        sum->slope[i] = mis_interval_add(sum->slope[i], mis_interval_scale(term->slope[i], weight));
        sum->slack[i] += weight * term->slack[i];
    }
    sum->rough = mis_roughness_add(sum->rough, rough);
}

static void add_weighted(const mis_model_box *box, const mis_model *term, double weight,
                         mis_model *sum)
{
    mis_model parts[3];
    mis_model_constant(mis_wide_of(weight), &parts[0]);
    if (weight != 1) {
        mis_model_apply(box, MIS_OP_MULTIPLY, term, &parts[0], &parts[1]);
        term = &parts[1];
    }
    parts[2] = *sum;
    mis_model_apply(box, MIS_OP_ADD, &parts[2], term, sum);
    sum->source = term->source;
}

static void enclose_row(const mis_model_box *box, const mis_row_sum *rows, size_t row,
                        uint32_t source, mis_model *models)
{
    for (size_t k = 0; k < rows->program->count; k++) {
        const mis_instruction *at = &rows->program->instructions[k];
        if (at->node->a != NULL) {
            mis_model_apply(box, at->operation, &models[at->a], &models[at->b], &models[k]);
            models[k].source = source;
        } else if (at->operation == MIS_OP_VARIABLE && at->axis >= rows->argument_count) {
            mis_model_constant(mis_wide_of(rows->columns[at->axis - rows->argument_count][row]),
                               &models[k]);
            models[k].source = source;
        }
    }
}

/* Whatever is rough in a row is laid to the sum as a whole, unless it comes from an argument. */
static void enclose_rows(const mis_model_box *box, const mis_row_sum *rows,
                         const mis_model *const *arguments, uint32_t source, mis_model *result)
{
    mis_model models[MIS_ROW_OPERATIONS];
    for (size_t k = 0; k < rows->program->count; k++) {
        const mis_instruction *at = &rows->program->instructions[k];
        if (at->operation == MIS_OP_CONSTANT) {
            mis_model_constant(at->constant, &models[k]);
            models[k].source = source;
        } else if (at->operation == MIS_OP_VARIABLE && at->axis < rows->argument_count) {
            const mis_model *given = arguments[at->axis];
            const bool narrow = given->logarithmic && !given->undefined &&
                                mis_interval_magnitude(given->range) < ORDINARY_LOG &&
                                mis_interval_width(given->range) < NARROW_LOG;
            mis_model room;
            models[k] = narrow ? *mis_model_as_plain(box, given, &room) : *given;
        }
    }
    mis_model sums[2]; /* of the plain terms, and of the others */
    mis_model_constant(mis_wide_of(0), &sums[0]);
    sums[0].source = source;
    sums[1] = sums[0];
    const mis_model *term = &models[rows->program->outputs[0]];
    for (size_t row = 0; row < rows->row_count && !sums[1].undefined && !mis_cancel_requested();
         row++) {
        enclose_row(box, rows, row, source, models);
        (term->logarithmic || term->undefined ? add_weighted : add_plainly)(
            box, term, mis_row_weight(rows, row), &sums[term->logarithmic || term->undefined]);
    }
    mis_model_tighten(box, &sums[0]);
    mis_model_apply(box, MIS_OP_ADD, &sums[0], &sums[1], result);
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
        enclose_rows(box, at->node->rows, arguments, index, &models[index]);
    } else {
        mis_model_apply(box, at->operation, &models[at->a], &models[at->b], &models[index]);
    }
}
