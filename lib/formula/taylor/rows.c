/* The Taylor model of a sum over rows, which is the sum of its rows' models. */
#include "base/context.h"
#include "formula/algebra/row_sum.h"
#include "formula/taylor/model.h"

/* A model whose logarithm stays within the first of these, and varies by less than the second,
 * loses little as a plain one, and sums of plain models are far quicker. */
static const double ORDINARY_LOG = 50;
static const double NARROW_LOG = 3;

/* A cell within this factor of 1 is a plain constant. */
static const double ORDINARY_CELL = 1e30;

/* Clusters serve on a box over which the sum, or its logarithm, varies by more than these, if they
 * lose no more than this share of that variation. Smaller boxes are enclosed row by row. */
static const double WIDE_SUM = 200;
static const double WIDE_LOG = 4;
static const double LOST_SHARE = 0.5;

static void make_plain_if_narrow(const mis_model_box *box, mis_model *model)
{
    if (model->logarithmic && !model->undefined &&
        mis_interval_magnitude(model->range) < ORDINARY_LOG &&
        mis_interval_width(model->range) < NARROW_LOG) {
        const mis_model given = *model;
        mis_model_as_plain(box, &given, model);
    }
}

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

typedef struct {
    const mis_model_box *box;
    const mis_row_sum *rows;
    uint32_t source;
    mis_model models[MIS_ROW_OPERATIONS]; /* of the body's instructions */
} row_models;

static bool is_column(const row_models *work, const mis_instruction *at)
{
    return at->operation == MIS_OP_VARIABLE && at->axis >= work->rows->argument_count;
}

static bool is_plain(const mis_model *model)
{
    return !model->logarithmic && !model->undefined;
}

static void set_cell(mis_interval cell, mis_model *model)
{
    const double size = mis_interval_magnitude(cell);
    if (cell.lower == cell.upper && !(size > 1 / ORDINARY_CELL && size < ORDINARY_CELL)) {
        mis_model_constant(mis_wide_of(cell.lower), model);
    } else {
        model->logarithmic = false;
        model->range = model->centre = cell;
    }
}

/* A linear predictor is most of the work, so its products are taken here without ceremony. */
static void scale(const mis_model_box *box, const mis_model *a, double factor, mis_model *result)
{
    *result = *a;
    result->range = mis_interval_scale(a->range, factor);
    result->centre = mis_interval_scale(a->centre, factor);
    result->rough.size *= fabs(factor);
    for (size_t i = 0; i < box->count; i++) {
        result->slope[i] = mis_interval_scale(a->slope[i], factor);
        result->slack[i] *= fabs(factor);
    }
}

/* 1 - exp(a) for a tiny a, as under the complementary log-log link, whose terms would cancel. */
static bool enclose_increment(row_models *work, size_t k)
{
    const mis_instruction *list = work->rows->program->instructions;
    const mis_instruction *term = &list[list[k].b];
    mis_model increment;
    if (list[k].operation != MIS_OP_ADD || term->operation != MIS_OP_NEGATE ||
        list[term->a].operation != MIS_OP_EXP || !mis_expression_equals(list[k].node->a, 1) ||
        !mis_model_increment(work->box, MIS_OP_EXP, 0, &work->models[list[term->a].a],
                             &increment)) {
        return false;
    }
    mis_model_negate(work->box, &increment, &work->models[k]);
    return true;
}

/* A squared residual stays plain. As a logarithm it would lose the slopes that cancel in the sum.
 */
static bool enclose_residual(row_models *work, size_t k)
{
    const mis_program *program = work->rows->program;
    const mis_instruction *at = &program->instructions[k];
    return k == program->outputs[0] && at->operation == MIS_OP_POWER &&
           mis_model_raise_plainly(work->box, &work->models[at->a],
                                   mis_wide_to_double(at->constant), &work->models[k]);
}

/* The cells are those of a row, unless `ranges` gives them. */
static void enclose_row(row_models *work, size_t row, const mis_interval *ranges)
{
    const mis_program *program = work->rows->program;
    for (size_t k = 0; k < program->count; k++) {
        const mis_instruction *at = &program->instructions[k];
        const mis_model *a = &work->models[at->a];
        const mis_model *b = &work->models[at->b];
        if (is_column(work, at)) {
            const size_t column = at->axis - work->rows->argument_count;
            set_cell(ranges != NULL ? ranges[column]
                                    : mis_interval_point(work->rows->columns[column][row]),
                     &work->models[k]);
        } else if (at->node->a == NULL) {
            continue;
        } else if (at->operation == MIS_OP_MULTIPLY && ranges == NULL &&
                   is_column(work, &program->instructions[at->b]) && is_plain(a) && is_plain(b) &&
                   b->range.lower != 0) {
            scale(work->box, a, b->range.lower, &work->models[k]);
        } else if (!enclose_increment(work, k) && !enclose_residual(work, k)) {
            mis_model_apply(work->box, at->operation, a, b, &work->models[k]);
            make_plain_if_narrow(work->box, &work->models[k]);
        }
        work->models[k].source = work->source;
    }
}

/* In log(1 + ((y - x1)/x2)^2) at a tiny x2, the doubt comes from the zero of y - x1, whose slack is
 * far less. That slack is raised to match, so that x1 is cut until few rows have a zero in the box.
 */
static void account_for_centre(const mis_model_box *box, mis_model *sum)
{
    double slack = 0;
    for (size_t i = 0; i < box->count; i++) {
        slack += sum->slack[i];
    }
    const double doubt = mis_interval_width(sum->centre);
    const bool unexplained = slack > 0 && doubt < INFINITY && doubt > WIDE_SUM &&
                             doubt > 2 * mis_model_largest_variation(box, sum);
    for (size_t i = 0; i < box->count && unexplained; i++) {
        sum->slack[i] *= doubt / slack;
    }
}

typedef enum {
    EACH_ROW,
    EACH_CLUSTER,
    EACH_MEMBER /* no enclosure: one row stands for each cluster */
} row_choice;

static void add_up(row_models *work, row_choice choice, mis_model *result)
{
    const mis_row_sum *rows = work->rows;
    mis_model sums[2]; /* of the plain terms, and of the others */
    mis_model_constant(mis_wide_of(0), &sums[0]);
    sums[0].source = work->source;
    sums[1] = sums[0];
    const mis_model *term = &work->models[rows->program->outputs[0]];
    const size_t count = choice == EACH_ROW ? rows->row_count : rows->cluster_count;
    for (size_t k = 0; k < count && !sums[1].undefined && !mis_cancel_requested(); k++) {
        enclose_row(work, choice == EACH_ROW ? k : rows->clusters[k].member,
                    choice == EACH_CLUSTER ? rows->clusters[k].ranges : NULL);
        const double weight = choice == EACH_ROW ? rows->weights[k] : rows->clusters[k].weight;
        (is_plain(term) ? add_plainly : add_weighted)(work->box, term, weight,
                                                      &sums[!is_plain(term)]);
    }
    mis_model_tighten(work->box, &sums[0]);
    account_for_centre(work->box, &sums[0]);
    mis_model_apply(work->box, MIS_OP_ADD, &sums[0], &sums[1], result);
    if (result->rough.culprit == work->source) { /* a row's pole is at no zero of the sum */
        result->rough.cause = MIS_ROUGH_VARIATION;
    }
}

/* Whether the box is so wide that the rows themselves would say little more than their clusters. */
static bool clusters_serve(const mis_model *clusters, const mis_model *members)
{
    const mis_interval own = clusters->range;
    const mis_interval best = members->range;
    const double width = mis_interval_width(best);
    return clusters->logarithmic == members->logarithmic &&
           clusters->undefined == members->undefined &&
           mis_model_sign(clusters) == mis_model_sign(members) &&
           width > (members->logarithmic ? WIDE_LOG : WIDE_SUM) &&
           own.lower >= best.lower - 1 - LOST_SHARE * mis_least(width, fabs(best.lower)) &&
           own.upper <= best.upper + 1 + LOST_SHARE * mis_least(width, fabs(best.upper));
}

void mis_model_sum_rows(const mis_model_box *box, const mis_row_sum *rows,
                        const mis_model *const *arguments, uint32_t source, mis_model *result)
{
    row_models work;
    work.box = box;
    work.rows = rows;
    work.source = source;
    mis_model_constant(mis_wide_of(0), &work.models[0]); /* the analyser allows an empty body */
    for (size_t k = 0; k < rows->program->count; k++) {
        const mis_instruction *at = &rows->program->instructions[k];
        mis_model_constant(at->constant, &work.models[k]);
        work.models[k].source = source;
        if (at->operation == MIS_OP_VARIABLE && !is_column(&work, at)) {
            work.models[k] = *arguments[at->axis];
            make_plain_if_narrow(box, &work.models[k]);
        }
    }
    if (rows->cluster_count > 0) {
        mis_model members;
        add_up(&work, EACH_CLUSTER, result);
        add_up(&work, EACH_MEMBER, &members);
        const bool roughened = result->rough.size > 2 * members.rough.size;
        if (clusters_serve(result, &members) && !(box->for_smoothness && roughened)) {
            return;
        }
    }
    add_up(&work, EACH_ROW, result);
}
