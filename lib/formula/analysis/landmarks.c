/* All that a mesh must know of a formula: its breaks, its zeros, and the peaks of each of its
 * terms. A needle beside a broad mode is a term of a sum, so every term of every sum is searched.
 */
#include "formula/analysis/analysis.h"
#include "formula/analysis/search.h"
#include "formula/polynomial/normal_form.h"
#include "formula/program/compensated.h"

#include <float.h>

enum {
    SUMMIT_WORK = 200000 /* for the summits on a line, where a failure does no harm */
};

typedef struct {
    mis_search search;
    mis_landmarks found;
    bool slice; /* some coordinate is fixed; slices come by the thousand, and get closed forms only
                 */
} scan;

/* Where a node stands. */
typedef enum {
    TERM,    /* it is the whole formula, or a term of a sum */
    DIVISOR, /* it divides a term, so that even the dips of a sum matter */
    FACTOR   /* it is part of something that has been searched as a whole */
} standing;

/* The bell exp(c2 (x - v)^2), or the dip of a divisor c0 + c2 (x - v)^2 that has no zero. */
static bool add_vertex(scan *s, const mis_expression *part, mis_interval range, bool exponent)
{
    mis_vertex vertex;
    const bool found = mis_search_vertex(&s->search, part, &vertex);
    if (found && vertex.at >= range.lower && vertex.at <= range.upper) {
        const double square = (exponent ? -0.5 : vertex.value) / vertex.curvature;
        if (square > 0) {
            mis_landmarks_add(&s->found, MIS_LANDMARK_PEAK, vertex.at, sqrt(square));
        }
    }
    return found;
}

/* tanh(a), erf(a), and exp(a) beside another term, turn over within about 1/|a'| of a zero of a. */
static void add_turns(scan *s, const mis_expression *a, mis_interval range)
{
    const size_t first = s->found.count;
    if (a->waves == 0 && mis_search_pins(&s->search, a)) {
        mis_search_zeros(&s->search, a, range, MIS_LANDMARK_PEAK, &s->found);
    }
    for (size_t k = first; k < s->found.count; k++) {
        const double x = s->found.items[k].at;
        const mis_slopes f = mis_search_slopes(&s->search, a, (mis_interval){x, x}, false);
        const double width = 1 / fabs(mis_wide_to_double(f.slope.lower));
        s->found.items[k].width = width < 1e-3 / DBL_EPSILON * fmax(fabs(x), 1) ? width : 0;
    }
}

/* A line may cross the curved ridge of exp(-w r^2) several times: at the zeros of r, with the width
 * 1/(|r'| sqrt(w)). This finds each such term, of any even power, in weight * node. */
static void add_crossings(scan *s, const mis_expression *node, double weight, mis_interval range)
{
    const mis_operation operation = node->operation;
    const double power = operation == MIS_OP_POWER ? mis_expression_power(node) : 0;
    const bool scales = operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE;
    if (operation == MIS_OP_ADD) {
        add_crossings(s, node->a, weight, range);
        add_crossings(s, node->b, weight, range);
    } else if (operation == MIS_OP_NEGATE) {
        add_crossings(s, node->a, -weight, range);
    } else if (scales && mis_expression_is_constant(node->b)) {
        const double b = mis_wide_to_double(node->b->constant.value);
        add_crossings(s, node->a, operation == MIS_OP_DIVIDE ? weight / b : weight * b, range);
    } else if (operation == MIS_OP_MULTIPLY && mis_expression_is_constant(node->a)) {
        add_crossings(s, node->b, weight * mis_wide_to_double(node->a->constant.value), range);
    } else if (weight < 0 && power > 0 && fmod(power, 2) == 0) {
        const size_t first = s->found.count;
        add_turns(s, node->a, range);
        for (size_t k = first; k < s->found.count; k++) {
            s->found.items[k].width *= pow(-weight, -1 / power);
        }
    }
}

/* Whether (log |node|)' along the axis is the same whatever the other coordinates are. */
static bool separates(scan *s, const mis_expression *node, mis_interval range)
{
    if (mis_search_pins(&s->search, node)) {
        return true;
    }
    const double x = mis_range_sample(range);
    const mis_span slope =
        mis_search_slopes(&s->search, node, (mis_interval){x, x}, true).log_slope;
    return isfinite(slope.lower.mantissa) && !mis_wide_less(slope.lower, slope.upper);
}

static void add_features(scan *s, const mis_expression *node, mis_interval range, bool inner)
{
    const mis_operation operation = node->operation;
    if (operation == MIS_OP_EXP || operation == MIS_OP_LOG ||
        (operation == MIS_OP_POWER && mis_expression_power(node) < 0)) {
        const bool bell = operation == MIS_OP_EXP;
        if (!add_vertex(s, node->a, range, bell) && bell && s->slice) {
            add_crossings(s, node->a, 1, range);
        }
    } else if (operation == MIS_OP_DIVIDE) {
        add_vertex(s, node->b, range, false);
    }
    const bool sigmoid = mis_operation_is_smooth(operation) &&
                         !mis_operation_describe(operation)->periodic &&
                         mis_operation_growth(operation, 1, 1) == 0;
    if (sigmoid || (operation == MIS_OP_EXP && inner)) {
        add_turns(s, node->a, range);
    }
}

/* False if the node could not be searched, and then nothing that the attempt found is kept. */
static bool search_term(scan *s, const mis_expression *node, mis_interval range)
{
    double c[3];
    if (s->search.dimension == 1 && mis_search_quadratic(&s->search, node, 0, c)) {
        return true;
    }
    const size_t before = s->found.count;
    const bool complete = mis_search_peaks(&s->search, node, range, true, &s->found);
    for (size_t k = before; k < s->found.count && !complete; k++) {
        s->found.items[k].width = 0;
    }
    return complete;
}

/* Searches what there is to search at the node itself, and tells where its operands stand. Factors
 * that cancel defeat interval arithmetic, so a product that fails is searched factor by factor. */
static void search_node(scan *s, const mis_expression *node, mis_interval range, standing place,
                        standing operands[2])
{
    const mis_operation operation = node->operation;
    const bool sum = operation == MIS_OP_ADD || operation == MIS_OP_MAX;
    const bool scaled =
        (operation == MIS_OP_MULTIPLY && node->a->stepped) ||
        ((operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE) && node->b->stepped);
    const bool passes = operation == MIS_OP_NEGATE || scaled || (sum && place != DIVISOR);
    const bool sharp = mis_search_sharpens_waves(&s->search, node, range);
    const bool wanted = place != FACTOR && !passes;
    const bool possible = (wanted || sharp) && !s->slice && separates(s, node, range);
    const bool done = wanted && possible && search_term(s, node, range);

    const double power = operation == MIS_OP_POWER ? mis_expression_power(node) : 0;
    const bool factors = operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE ||
                         operation == MIS_OP_NEGATE || operation == MIS_OP_ABS ||
                         (power != 0 && power < MIS_SHARP_WAVE);
    const standing same = factors && !done ? place : FACTOR;
    const standing opposite = same == FACTOR ? FACTOR : same == TERM ? DIVISOR : TERM;
    operands[0] = sum ? TERM : power < 0 ? opposite : same;
    operands[1] = sum ? TERM : operation == MIS_OP_DIVIDE ? opposite : same;
    if (possible && ((wanted && !done && !factors) ||
                     (sharp && !mis_search_peaks(&s->search, node, range, false, &s->found)))) {
        s->found.incomplete = "a formula may have more peaks than could be listed";
    }
}

/* `inner` is set inside a sum that is itself inside some other operation. */
static void add_peaks(scan *s, const mis_expression *node, mis_interval range, standing place,
                      bool inner)
{
    if (node->a == NULL || node->stepped || node->operation == MIS_OP_ARGUMENTS ||
        !mis_expression_uses(node, s->search.axis)) {
        return;
    }
    const bool sum = node->operation == MIS_OP_ADD || node->operation == MIS_OP_MAX;
    if (place == TERM && !sum) {
        range = mis_search_support(&s->search, node, range);
    }
    if (range.lower >= range.upper) {
        return;
    }
    standing operands[2];
    add_features(s, node, range, inner);
    search_node(s, node, range, place, operands);
    add_peaks(s, node->a, range, operands[0], inner || (sum && place != TERM));
    if (node->b != NULL) {
        add_peaks(s, node->b, range, operands[1], inner || (sum && place != TERM));
    }
}

/* Whether the formula has a finite limit on each side of x that it does not approach as a zero. */
static bool has_plain_limits(scan *s, const mis_expression *root, double x)
{
    mis_wide limit;
    return mis_search_spend(&s->search, root) &&
           mis_compensated_limit(root, (mis_approach){x, -1}, &limit) &&
           mis_compensated_limit(root, (mis_approach){x, 1}, &limit);
}

/* Places within rounding of an end of the support, or of one another, are made one. */
static void hand_over(scan *s, const mis_symbolic *function, mis_landmarks *landmarks)
{
    const mis_interval support = function->support[s->search.axis];
    mis_landmarks *found = &s->found;
    for (size_t k = 0; k < found->count; k++) {
        const mis_interval around = mis_range_widen(found->items[k].at, found->items[k].at);
        found->items[k].at = around.lower <= support.lower   ? support.lower
                             : around.upper >= support.upper ? support.upper
                                                             : found->items[k].at;
    }
    mis_landmarks_sort(found);
    const bool classify = function->base.dimension == 1 && !function->root->stepped;
    mis_landmark peak = {.at = NAN};
    double at = NAN;
    for (size_t k = 0; k < found->count; k++) {
        mis_landmark item = found->items[k];
        const double lowest = mis_range_widen(item.at, item.at).lower;
        if (item.kind == MIS_LANDMARK_PEAK) {
            const bool repeats = item.at - peak.at < item.width / 16 &&
                                 item.width < 4 * peak.width && peak.width < 4 * item.width;
            if (item.width > 0 && !repeats) {
                peak = item;
                mis_landmarks_add(landmarks, item.kind, item.at, item.width);
            }
        } else if (!(lowest <= at)) {
            at = item.at;
            const bool plain = item.kind == MIS_LANDMARK_BREAK &&
                               (!classify || has_plain_limits(s, function->root, at));
            mis_landmarks_add(landmarks, plain ? item.kind : MIS_LANDMARK_SINGULAR, at, 0);
        }
        if (item.kind != MIS_LANDMARK_PEAK && isfinite(at) && landmarks->count > 0) {
            mis_landmark *last = &landmarks->items[landmarks->count - 1];
            last->uncertainty = fmax(last->uncertainty, item.uncertainty);
        }
    }
    landmarks->incomplete = found->incomplete != NULL ? found->incomplete : landmarks->incomplete;
}

static void scan_range(scan *s, const mis_symbolic *function, mis_interval range)
{
    const mis_expression *root = function->root;
    mis_search_breaks(&s->search, root, range, &s->found);

    /* Only a proposal's zeros can make an integral diverge. Others are listed if they are few. */
    const bool vital = function->divides && function->base.dimension == 1;
    if ((vital || (root->waves == 0 && (function->divides || !s->slice))) &&
        !mis_search_zeros(&s->search, root, range, MIS_LANDMARK_SINGULAR, &s->found) && vital) {
        s->found.incomplete = "a proposal has more zeros than could be listed";
    }
    if (function->base.dimension > 1) {
        add_peaks(s, root, range, TERM, false);
        return;
    }
    /* Summits that are found at once make the best marks. Enclosures then show what they miss. */
    const char *incomplete = s->found.incomplete;
    s->search.most_work = s->search.work + SUMMIT_WORK;
    add_peaks(s, root, range, TERM, false);
    s->found.incomplete = incomplete;
    s->search.most_work = s->search.work + MIS_SEARCH_WORK;
    const mis_expression *form =
        function->form != NULL ? function->form
                               : mis_expression_normal_form_with_max(&s->search.builder, root);
    if (!mis_search_features(&s->search, form, range, &s->found)) {
        s->found.incomplete = "a formula may have more peaks than could be listed";
    }
    s->search.most_work = s->search.work + MIS_SEARCH_WORK;
}

void mis_symbolic_landmarks(const mis_symbolic *function, size_t axis, const mis_interval *box,
                            mis_landmarks *landmarks)
{
    mis_arena scratch = {0};
    scan s = {.found = {.arena = &scratch}};
    const size_t dimension = function->base.dimension;
    const mis_interval support = function->support[axis];
    const mis_interval range = {fmax(box[axis].lower, support.lower),
                                fmin(box[axis].upper, support.upper)};
    if (mis_search_open(&s.search, &scratch, function->root, dimension, box, axis)) {
        for (size_t k = 0; k < dimension; k++) {
            s.slice = s.slice || (k != axis && box[k].lower == box[k].upper);
        }
        mis_landmarks_add(&s.found, MIS_LANDMARK_BREAK, support.lower, 0);
        mis_landmarks_add(&s.found, MIS_LANDMARK_BREAK, support.upper, 0);
        if (range.lower < range.upper) {
            scan_range(&s, function, range);
        }
        hand_over(&s, function, landmarks);
    }
    if (scratch.failed) {
        landmarks->incomplete = "out of memory";
    }
    mis_arena_clear(&scratch);
}
