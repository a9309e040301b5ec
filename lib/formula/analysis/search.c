#include "formula/analysis/search.h"

#include "base/context.h"
#include "formula/algebra/row_sum.h"
#include "formula/program/compensated.h"

#include <float.h>
#include <stdlib.h>

enum {
    /* A long table needs no more ranges than a short one, so its rows count only so far. */
    COUNTED_ROW_WORK = 250,
    PASSES_BEFORE_MEMO = 8,
    SMALLEST_MEMO = 24 /* nodes */
};

static const double narrowest = 1e-150; /* a range from 0 that is not cut again */

static double largest_scale(const mis_expression *node)
{
    if (node->a == NULL) {
        const double size = fabs(mis_wide_to_double(node->constant.value));
        return isnormal(size) ? fmax(size, 1 / size) : 1;
    }
    double scale = fmax(largest_scale(node->a), node->b != NULL ? largest_scale(node->b) : 1);
    if (node->rows != NULL) {
        scale = fmax(scale, fmax(largest_scale(node->rows->body), node->rows->scale));
    }
    return scale;
}

bool mis_search_open(mis_search *search, mis_arena *scratch, const mis_expression *root,
                     size_t dimension, const mis_interval *box, size_t axis)
{
    const double scale = largest_scale(root);
    *search = (mis_search){.axis = axis,
                           .dimension = dimension,
                           .box = MIS_NEW(scratch, mis_interval, dimension),
                           .corner = MIS_NEW(scratch, double, dimension),
                           .remote = 1e3 * scale * scale,
                           .most_work = MIS_SEARCH_WORK,
                           .builder = {.arena = scratch}};
    if (search->box == NULL || search->corner == NULL) {
        return false;
    }
    for (size_t k = 0; k < dimension; k++) {
        search->box[k] = box[k];
        search->corner[k] = box[k].lower;
    }
    return true;
}

bool mis_search_has_work(const mis_search *search)
{
    return search->work < search->most_work && !mis_cancel_requested();
}

bool mis_search_spend(mis_search *search, const mis_expression *node)
{
    search->work +=
        node->size + (node->row_work < COUNTED_ROW_WORK ? node->row_work : COUNTED_ROW_WORK);
    return mis_search_has_work(search);
}

bool mis_search_pins(const mis_search *search, const mis_expression *node)
{
    for (size_t k = node->first_axis; k < node->end_axis; k++) {
        if (k != search->axis && search->box[k].lower != search->box[k].upper &&
            mis_expression_uses(node, k)) {
            return false;
        }
    }
    return true;
}

/* Listing a node's instructions costs as much as a few passes over it, so a hunt earns its memo. */
static mis_pass_node start_pass(mis_search *search, const mis_expression *node)
{
    if (node != search->latest) {
        search->latest = node;
        search->repeats = 0;
        search->memo = NULL;
    } else if (++search->repeats == PASSES_BEFORE_MEMO && node->size >= SMALLEST_MEMO) {
        search->memo = mis_enclosure_memo_create(search->builder.arena, node);
    }
    return mis_pass_node_of(node, search->memo);
}

mis_span mis_search_span(mis_search *search, const mis_expression *node, mis_interval range)
{
    search->box[search->axis] = range;
    return mis_enclose_at(start_pass(search, node), search->box);
}

mis_slopes mis_search_slopes(mis_search *search, const mis_expression *node, mis_interval range,
                             bool envelope)
{
    search->box[search->axis] = range;
    return mis_enclose_slopes(start_pass(search, node), search->box, search->axis, envelope);
}

mis_wide mis_search_value(const mis_search *search, const mis_expression *node, double x)
{
    mis_split point[MIS_MAX_DIMENSION];
    for (size_t k = node->first_axis; k < node->end_axis; k++) {
        point[k] = mis_split_make(k == search->axis ? x : search->box[k].lower, mis_wide_of(0));
    }
    return mis_compensated_value(node, point);
}

static bool multiply_quadratics(const double a[3], const double b[3], double c[3])
{
    c[0] = a[0] * b[0];
    c[1] = a[0] * b[1] + a[1] * b[0];
    c[2] = a[0] * b[2] + a[1] * b[1] + a[2] * b[0];
    const int32_t first = a[2] != 0 ? 2 : a[1] != 0;
    const int32_t second = b[2] != 0 ? 2 : b[1] != 0;
    return first + second <= 2 && (first * second == 0 || c[2] != 0);
}

static bool expand_quadratic(const mis_search *search, const mis_expression *node, double c[3])
{
    if (node->operation == MIS_OP_VARIABLE || !mis_expression_uses(node, search->axis)) {
        const mis_wide value = mis_expression_value(node, search->corner);
        c[0] = value.mantissa;
        c[1] = node->first_axis == search->axis;
        c[2] = 0;
        return value.exponent == 0;
    }
    double a[3];
    double b[3] = {-1, 0, 0};
    const mis_operation operation = node->operation;
    if ((node->b == NULL && operation != MIS_OP_NEGATE) || operation == MIS_OP_MAX ||
        operation == MIS_OP_FLOOR || !expand_quadratic(search, node->a, a) ||
        (node->b != NULL && !expand_quadratic(search, node->b, b))) {
        return false;
    }
    if (operation == MIS_OP_POWER) {
        return b[0] == 2 && multiply_quadratics(a, a, c);
    }
    if (operation == MIS_OP_MULTIPLY || operation == MIS_OP_NEGATE) {
        return multiply_quadratics(a, b, c);
    }
    for (size_t k = 0; k < 3; k++) {
        c[k] = operation == MIS_OP_ADD ? a[k] + b[k] : a[k] / b[0];
    }
    return operation == MIS_OP_ADD || (b[1] == 0 && b[2] == 0);
}

bool mis_search_quadratic(mis_search *search, const mis_expression *node, double centre,
                          double c[3])
{
    search->corner[search->axis] = centre;
    return expand_quadratic(search, node, c) && isfinite(c[0] + c[1] + c[2]);
}

bool mis_search_is_remote(const mis_search *search, const mis_expression *node, mis_interval range)
{
    const double near = fmin(fabs(range.lower), fabs(range.upper));
    const double far = fmax(fabs(range.lower), fabs(range.upper));
    return (node == NULL || node->waves == 0) && (range.lower > 0 || range.upper < 0) &&
           (near > search->remote || far < 1 / search->remote) && far < 1e8 * near;
}

bool mis_search_is_lost(const mis_search *search, const mis_expression *node, mis_interval range)
{
    return mis_range_is_narrow(range) &&
           mis_search_value(search, node, mis_range_sample(range)).mantissa == 0 &&
           mis_search_value(search, node, range.lower).mantissa == 0 &&
           mis_search_value(search, node, range.upper).mantissa == 0;
}

bool mis_range_is_narrow(mis_interval range)
{
    return range.upper - range.lower < 1e-3 * fmax(1, fabs(range.lower));
}

static double positive_middle(double lower, double upper)
{
    if (lower < 0.5 && upper > 2) {
        return 1;
    }
    if (upper < 4 * lower || (upper > 1. / 16 && upper <= 2)) {
        return lower / 2 + upper / 2;
    }
    const double geometric = sqrt(lower) * sqrt(upper);
    if (upper > 1) {
        return fmin(geometric, 4 * lower * lower);
    }
    return upper > narrowest || lower > 0 ? fmax(geometric, upper * upper) : NAN;
}

double mis_range_middle(mis_interval range)
{
    if (range.lower < 0 && range.upper > 0) {
        return 0;
    }
    const double lower = fmax(range.lower, -DBL_MAX);
    const double upper = fmin(range.upper, DBL_MAX);
    const double middle =
        lower >= 0 ? positive_middle(lower, upper) : -positive_middle(-upper, -lower);
    return middle > lower && middle < upper ? middle : NAN;
}

double mis_range_sample(mis_interval range)
{
    const double middle = mis_range_middle(range);
    const double room = fmin(range.upper - middle, middle == 0 ? 1 : fabs(middle));
    return isnan(middle) ? range.lower / 2 + range.upper / 2 : middle + 0.0137 * M_SQRT2 * room;
}

/* The convergents of the continued fraction of the range's centre. */
bool mis_range_simplest(mis_interval range, double most, double *p, double *q)
{
    long double rest = range.lower <= 0 && range.upper >= 0 ? 0 : range.lower / 2 + range.upper / 2;
    double before[2] = {0, 1};
    *p = 1;
    *q = 0;
    for (;;) {
        const long double whole = floorl(rest);
        const double next[2] = {(double)whole * *p + before[0], (double)whole * *q + before[1]};
        before[0] = *p;
        before[1] = *q;
        *p = next[0];
        *q = next[1];
        if (!(fmax(fabs(*p), 1) * *q <= most)) {
            return false;
        }
        if (*p / *q >= range.lower && *p / *q <= range.upper) {
            return true;
        }
        rest = 1 / (rest - whole);
    }
}

mis_interval mis_range_widen(double lower, double upper)
{
    return (mis_interval){fmax(lower - 3 * DBL_EPSILON * fabs(lower), -DBL_MAX),
                          fmin(upper + 3 * DBL_EPSILON * fabs(upper), DBL_MAX)};
}

double mis_polish(double x)
{

    double p = 0;
    double q = 1;
    return isfinite(x) && mis_range_simplest(mis_range_widen(x, x), 1e10, &p, &q) ? p / q + 0.0 : x;
}

static int by_place(const void *a, const void *b)
{
    const mis_landmark *first = a;
    const mis_landmark *second = b;
    if (first->at != second->at) {
        return first->at < second->at ? -1 : 1;
    }
    if (first->kind != second->kind) {
        return first->kind > second->kind ? -1 : 1;
    }
    return (first->width > second->width) - (first->width < second->width);
}

void mis_landmarks_sort(mis_landmarks *landmarks)
{
    if (landmarks->count > 1) {
        qsort(landmarks->items, landmarks->count, sizeof *landmarks->items, by_place);
    }
}
