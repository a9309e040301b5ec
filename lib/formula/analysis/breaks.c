/* Jumps, kinks, poles and zeros are all zeros of some part of the expression. */
#include "formula/analysis/search.h"
#include "formula/program/compensated.h"
#include "formula/rows/rows.h"

#include <float.h>

enum {
    MOST_ROW_BREAKS = 20000
};

/* Compensated evaluation takes a value within about so many times its error for zero. */
static const double root_margin = 4;

/* log |node| for a product of exponentials and constants, and otherwise null. Each negative factor
 * flips `negative`. */
static const mis_expression *exponent_of(mis_builder *builder, const mis_expression *node,
                                         bool *negative)
{
    switch (node->operation) {
    case MIS_OP_CONSTANT:
        *negative ^= node->constant.value.mantissa < 0;
        return mis_build_rounded(builder, mis_wide_log(mis_wide_abs(node->constant.value)));
    case MIS_OP_EXP:
        return node->a;
    case MIS_OP_NEGATE:
        *negative = !*negative;
        return exponent_of(builder, node->a, negative);
    case MIS_OP_MULTIPLY:
    case MIS_OP_DIVIDE:
        break;
    default:
        return NULL;
    }
    const mis_expression *a = exponent_of(builder, node->a, negative);
    const mis_expression *b = a != NULL ? exponent_of(builder, node->b, negative) : NULL;
    if (b == NULL) {
        return NULL;
    }
    return node->operation == MIS_OP_DIVIDE ? mis_build_difference(builder, a, b)
                                            : mis_build_binary(builder, MIS_OP_ADD, a, b);
}

/* Two bells cross where their exponents do. Intervals cannot tell bells apart in their tails, but
 * the difference of the exponents is a quadratic. Any other node is returned as it is. */
static const mis_expression *crossing(mis_search *search, const mis_expression *node)
{
    if (node->operation != MIS_OP_ADD || !node->exponential || search->dimension > 1) {
        return node;
    }
    bool opposed = false;
    const mis_expression *a = exponent_of(&search->builder, node->a, &opposed);
    const mis_expression *b = a != NULL ? exponent_of(&search->builder, node->b, &opposed) : NULL;
    if (b == NULL || !opposed) {
        return node;
    }
    const mis_expression *gap = mis_build_difference(&search->builder, a, b);
    double c[3];
    return mis_search_quadratic(search, gap, 0, c) ? gap : node;
}

bool mis_search_zeros(mis_search *search, const mis_expression *node, mis_interval range,
                      mis_landmark_kind kind, mis_landmarks *found)
{
    if (node->stepped || !mis_expression_uses(node, search->axis)) {
        return true;
    }
    const mis_zeros zeros = mis_operation_describe(node->operation)->zeros;
    const bool power = node->operation == MIS_OP_POWER;
    if (zeros == MIS_ZEROS_NONE || (power && mis_expression_power(node) < 0)) {
        return true;
    }
    if (zeros == MIS_ZEROS_OF_ARGUMENT || power) {
        return mis_search_zeros(search, node->a, range, kind, found);
    }
    if (node->operation == MIS_OP_MULTIPLY) {
        const bool first = mis_search_zeros(search, node->a, range, kind, found);
        return mis_search_zeros(search, node->b, range, kind, found) && first;
    }
    if (mis_search_pins(search, node)) {
        return mis_search_roots(search, crossing(search, node), range, kind, found);
    }
    const mis_span values = mis_search_span(search, node, range);
    return !mis_span_holds_zero(&values);
}

/* The part whose zeros are the node's own breaks, or null. */
static const mis_expression *watched(mis_search *search, const mis_expression *node,
                                     mis_landmark_kind *kind)
{
    const mis_operation_descriptor *described = mis_operation_describe(node->operation);
    *kind = MIS_LANDMARK_SINGULAR;
    switch (node->operation) {
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
    case MIS_OP_ABS:
        *kind = MIS_LANDMARK_BREAK;
        return node->a;
    case MIS_OP_FLOOR:
        *kind = MIS_LANDMARK_BREAK;
        return node->b;
    case MIS_OP_MAX:
        *kind = MIS_LANDMARK_BREAK;
        return mis_build_difference(&search->builder, node->a, node->b);
    case MIS_OP_DIVIDE:
        return node->b;
    case MIS_OP_POWER: {
        const double power = mis_expression_power(node);
        return power > 0 && power == floor(power) ? NULL : node->a;
    }
    default:
        return described->singularities != NULL
                   ? described->singularities(&search->builder, node->a)
                   : NULL;
    }
}

static bool vanishes_exactly(mis_builder *builder, const mis_expression *part, double x)
{
    mpq_ptr place = mis_arena_fractions(builder->arena, 1);
    if (place == NULL) {
        return false;
    }
    mpq_set_d(place, x);
    const mis_expression *point = mis_build_constant(builder, mis_literal_from_fraction(place));
    return mis_expression_equals(mis_build_substitute(builder, part, &point), 0);
}

static bool is_clear_of_rounding(const mis_expression *part, double x)
{
    mis_wide error;
    const mis_wide value = mis_expression_value_with_error(part, &x, &error);
    return !mis_wide_less(mis_wide_abs(value), mis_wide_scale(error, root_margin));
}

/* The root is as far out of place as the function is lost in rounding, on either side. For a simple
 * root that is the error over the slope, and for a multiple one it is less. */
static void bound_shift(mis_search *search, const mis_expression *part, mis_landmark *root)
{
    if (root->uncertainty == 0 &&
        vanishes_exactly(&(mis_builder){.arena = search->builder.arena}, part, root->at)) {
        return;
    }
    mis_wide error;
    mis_expression_value_with_error(part, &root->at, &error);
    const mis_span slope =
        mis_search_slopes(search, part, (mis_interval){root->at, root->at}, false).slope;
    const double shift = mis_wide_to_double(mis_wide_divide(error, mis_span_magnitude(&slope)));
    double lost = DBL_EPSILON * fabs(root->at) + DBL_MIN;
    while (lost < fmin(shift, fmax(fabs(root->at), 1)) &&
           !(is_clear_of_rounding(part, root->at - lost) &&
             is_clear_of_rounding(part, root->at + lost))) {
        lost *= 4;
    }
    root->uncertainty = fmax(root->uncertainty, fmin(shift, lost));
}

static void visit(mis_search *search, const mis_expression *node, mis_interval range,
                  bool in_product, mis_landmarks *found);

/* Whether some instruction of a sum's body may have a break, in some row. */
static bool may_break(mis_search *search, const mis_expression *node, mis_interval range)
{
    const mis_row_sum *rows = node->rows;
    const mis_expression *arguments[MIS_ROW_AXES];
    mis_span axes[MIS_ROW_AXES];
    mis_expression_arguments(node, arguments);
    range = (mis_interval){fmax(range.lower, -MIS_SEARCH_END), fmin(range.upper, MIS_SEARCH_END)};
    for (size_t k = 0; k < rows->argument_count; k++) {
        axes[k] = mis_search_span(search, arguments[k], range);
    }
    for (size_t k = 0; k < rows->column_count; k++) {
        axes[rows->argument_count + k] = mis_span_of(rows->ranges[k].lower, rows->ranges[k].upper);
    }
    for (size_t k = 0; k < rows->program->count; k++) {
        const mis_expression *own = rows->program->instructions[k].node;
        mis_landmark_kind kind = MIS_LANDMARK_BREAK;
        const mis_expression *part = own->a != NULL ? watched(search, own, &kind) : NULL;
        const mis_span values = part != NULL ? mis_enclose_spans(part, axes) : mis_span_of(1, 1);
        if (mis_span_holds_zero(&values)) {
            return true;
        }
    }
    return false;
}

/* Each row is searched in memory of its own. On a line each has its own allowance of work too, so
 * that the size of a table does not decide the outcome. */
static void visit_rows(mis_search *search, const mis_expression *node, mis_interval range,
                       mis_landmarks *found)
{
    if (!may_break(search, node, range)) {
        return;
    }
    if (search->dimension > 1) {
        found->incomplete = "a sum over rows has jumps, kinks or poles that were not listed";
    }
    for (size_t row = 0; row < node->rows->row_count && found->incomplete == NULL; row++) {
        mis_arena scratch = {0};
        mis_search own = *search;
        own.builder = (mis_builder){.arena = &scratch};
        own.latest = NULL;
        visit(&own, mis_rowwise_part_at(&own.builder, node, row, node->rows->body), range, false,
              found);
        if (own.builder.status != MIS_OK || !mis_search_has_work(&own) ||
            found->count > MOST_ROW_BREAKS) {
            found->incomplete = "a formula has more jumps, kinks or poles than could be listed";
        }
        mis_arena_clear(&scratch);
    }
}

static void visit(mis_search *search, const mis_expression *node, mis_interval range,
                  bool in_product, mis_landmarks *found)
{
    if (node->a == NULL || !mis_expression_uses(node, search->axis)) {
        return;
    }
    const bool product = node->operation == MIS_OP_MULTIPLY || node->operation == MIS_OP_DIVIDE;
    if (product && !in_product) {
        range = mis_search_support(search, node, range);
    }
    if (range.lower > range.upper) {
        return;
    }
    mis_landmark_kind kind = MIS_LANDMARK_BREAK;
    const size_t before = found->count;
    const mis_expression *part = watched(search, node, &kind);
    if (part != NULL &&
        (!mis_search_zeros(search, part, range, kind, found) || search->builder.status != MIS_OK)) {
        found->incomplete = mis_search_pins(search, part)
                                ? "a formula has more jumps, kinks or poles than could be listed"
                                : "a jump, kink or pole of a formula depends on several axes";
    }
    const bool bounded = kind == MIS_LANDMARK_BREAK && search->dimension == 1;
    const double ends[] = {range.lower, range.upper}; /* a root that ends the support lies on one */
    for (size_t k = 0; k < MIS_COUNT(ends) && bounded && part != NULL; k++) {
        if (isfinite(ends[k]) && !is_clear_of_rounding(part, ends[k])) {
            mis_landmarks_add(found, kind, ends[k], 0);
        }
    }
    for (size_t k = before; k < found->count && bounded; k++) {
        bound_shift(search, part, &found->items[k]);
    }
    if (mis_operation_is_smooth(node->operation) &&
        mis_operation_describe(node->operation)->singularities == NULL) {
        found->incomplete = "a formula has a function whose poles are not known";
    }
    if (node->rows != NULL) {
        visit_rows(search, node, range, found);
    }
    visit(search, node->a, range, product, found);
    if (node->b != NULL) {
        visit(search, node->b, range, product, found);
    }
}

void mis_search_breaks(mis_search *search, const mis_expression *node, mis_interval range,
                       mis_landmarks *found)
{
    visit(search, node, range, false, found);
}
