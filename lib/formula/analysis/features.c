/* Every place where a formula of one variable changes on a scale of its own, shown by enclosures.
 *
 * Sums and low powers cannot make a feature. Only three kinds of node can, and each is tested on
 * ranges that are halved until it passes:
 *
 * - A node v that varies like an exponential must be gentle, |(log v)'| L <= 4 on a range of length
 *   L, or else steep and monotone all through it. A peak, or the edge of a plateau, is neither.
 * - A sum under a logarithm, a root or a fraction bar must be gentle or monotone, for a near zero
 * of it is a sharp feature.
 * - The argument of a function such as tanh must change little, or keep clear of zero.
 *
 * The nodes in a sum over rows are too many to test. Its Taylor model must show it smooth instead.
 *
 * The tests look at each node on its own scale, so a bump is found however low it is, and whatever
 * stands around it. A range that fails, and whose halves pass, holds a feature of their size. */
#include "formula/algebra/row_sum.h"
#include "formula/analysis/search.h"
#include "formula/program/compensated.h"
#include "formula/taylor/model.h"

#include <float.h>

enum {
    MOST_FEATURES = 5000, /* of one node, on a range with ends */
    ENDLESS_FEATURES = 64,
    RANGES = 20000, /* for one node, and as many as RANGES_A_FEATURE more for each feature */
    RANGES_A_FEATURE = 50,
    FEW_WAVES = 8 /* a product of more sines and cosines may have sharp peaks */
};

/* Changes of log v, or of an argument, over a range. */
static const double gentle_change = 4;
static const double steep_change = 0.25;

/* A panel's probes see a spike at a jump or a kink that is so many times narrower than the panel.
 */
static const double probed_change = 1e4;

/* A product of more factors than this, counted with their powers, varies like an exponential. */
static const double low_order = 16;

/* Beyond these an argument has left the turn of tanh or erf, and then all of its slope, behind. */
static const double turned = 1;
static const double saturated = 30;

/* A value within so many times its rounding error has a slope that no enclosure can judge. */
static const double noise_multiple = 1e3;

typedef enum {
    TEST_EXPONENTIAL,
    TEST_DIVISOR,
    TEST_TURN,
    TEST_ROWS
} test_kind;

typedef struct {
    mis_search *search;
    const mis_expression *node;
    test_kind kind;
    bool envelope;               /* waves count as flat */
    const mis_landmarks *breaks; /* sorted */
    mis_landmarks *found;
    size_t features_left;
    size_t ranges_left;
    const mis_program *program; /* of the node, once a Taylor model has been needed, */
    mis_model *models;          /* with room for its instructions' */
} hunt;

static double lower_of(const mis_span *a)
{
    return mis_wide_to_double(a->lower);
}

static double upper_of(const mis_span *a)
{
    return mis_wide_to_double(a->upper);
}

static bool holds_break(const hunt *h, mis_interval range)
{
    size_t low = 0;
    for (size_t high = h->breaks->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const bool before = h->breaks->items[middle].at < range.lower;
        low = before ? middle + 1 : low;
        high = before ? high : middle;
    }
    return low < h->breaks->count && h->breaks->items[low].at <= range.upper;
}

static bool passes_turn(const hunt *h, const mis_slopes *f, double length)
{
    const mis_span size = mis_span_abs(&f->value);
    const double steepest = mis_wide_to_double(mis_span_magnitude(&f->slope));
    const double change = fmin(upper_of(&f->value) - lower_of(&f->value), steepest * length);
    return change <= (h->node->waves > 0 ? saturated : gentle_change) ||
           lower_of(&size) >= (mis_span_holds_zero(&f->slope) ? saturated : turned);
}

/* False without memory. */
static bool prepare_models(hunt *h)
{
    mis_arena *arena = h->search->builder.arena;
    h->program = h->program != NULL ? h->program : mis_program_list(arena, 1, &h->node);
    if (h->program != NULL && h->models == NULL) {
        h->models = MIS_NEW(arena, mis_model, h->program->count);
    }
    return h->models != NULL;
}

static bool passes(hunt *h, mis_interval range, mis_slopes *f)
{
    mis_search_spend(h->search, h->node);
    if (h->kind == TEST_ROWS) {
        *f = (mis_slopes){.value = mis_span_of(1, 1)};
        return prepare_models(h) && mis_model_sum_is_smooth(h->program, range, h->models);
    }
    *f = mis_search_slopes(h->search, h->node, range, h->envelope);
    const double length = range.upper - range.lower;
    if (mis_span_is_empty(&f->value) || mis_span_is_zero(&f->slope)) {
        return true;
    }
    if (h->kind == TEST_TURN) {
        return passes_turn(h, f, length);
    }
    const mis_span size = mis_span_abs(&f->value);
    const mis_span steepness = mis_span_abs(&f->log_slope);
    const double log_lower = mis_wide_log(size.lower);
    const double log_upper = mis_wide_log(size.upper);
    if (upper_of(&steepness) * length <= gentle_change || log_upper < MIS_LEAST_LOG ||
        log_lower > -MIS_LEAST_LOG ||
        log_upper - log_lower <= (h->node->waves > 0 ? log(MIS_SHARP_WAVE) : gentle_change)) {
        return true;
    }
    /* Intervals cannot tell which of two vast terms in an exponent is the larger. Slopes can. */
    if (log_lower < MIS_LEAST_LOG && log_upper > -MIS_LEAST_LOG && prepare_models(h) &&
        mis_model_is_out_of_range(h->program, range, h->models)) {
        *f = (mis_slopes){.value = mis_span_of(1, 1)};
        return true;
    }
    if (h->kind == TEST_DIVISOR) {
        return !mis_span_holds_zero(&f->slope) && !f->jumps;
    }
    if (!(lower_of(&steepness) * length >= steep_change)) {
        return false;
    }
    const bool rises = f->log_slope.lower.mantissa > 0;
    const mis_interval towards = {rises ? nextafter(range.lower, INFINITY) : range.lower,
                                  rises ? range.upper : nextafter(range.upper, -INFINITY)};
    return upper_of(&steepness) * length <= probed_change || log_upper == INFINITY ||
           !holds_break(h, towards);
}

/* -1, 0 or 1 at a point: whether the node falls steeply against log |x|, or rises so, or neither.
 */
static int32_t trend_at(const hunt *h, double x)
{
    mis_search_spend(h->search, h->node);
    const mis_slopes f = mis_search_slopes(h->search, h->node, (mis_interval){x, x}, true);
    const double trend = h->kind == TEST_TURN ? lower_of(&f.value) : lower_of(&f.log_slope) * x;
    return (trend > low_order) - (trend < -low_order);
}

/* A mesh is graded about each peak, so one of width w serves features of (w + distance)/2. */
static void note_feature(hunt *h, double at, double length)
{
    h->features_left -= h->features_left > 0;
    h->ranges_left += RANGES_A_FEATURE;
    for (size_t k = h->found->count; k-- > 0;) {
        const mis_landmark *mark = &h->found->items[k];
        if (mark->kind == MIS_LANDMARK_PEAK && mark->width > 0 &&
            mark->width + fmax(fabs(mark->at - at) - length, 0) <= 2 * length) {
            return;
        }
    }
    mis_landmarks_add(h->found, MIS_LANDMARK_PEAK, at, length / 2);
}

/* The halves of a range that is cut by magnitude differ in length, so the feature's may be more
 * than the one that has passed. */
static void measure_feature(hunt *h, mis_interval range, double cut, double length)
{
    mis_slopes f;
    while (4 * length < range.upper - range.lower &&
           passes(h,
                  (mis_interval){fmax(cut - 2 * length, range.lower),
                                 fmin(cut + 2 * length, range.upper)},
                  &f)) {
        length *= 2;
    }
    const bool remote = fabs(cut) > h->search->remote || fabs(cut) * h->search->remote < 1;
    if (!remote || length < fabs(cut) / 4 || cut == 0) { /* else an exponential map resolves it */
        note_feature(h, cut, length);
    }
}

static bool is_noise(const hunt *h, const mis_span *values, double x)
{
    mis_wide error;
    mis_expression_value_with_error(h->node, &x, &error);
    return mis_wide_less(mis_span_magnitude(values), mis_wide_scale(error, noise_multiple));
}

typedef enum {
    PASSED,
    TURNED,   /* it passed, and may hold a peak or a dip */
    RESOLVED, /* it failed, and what made it fail has been noted, or is a zero or a pole */
    ABANDONED
} outcome;

static outcome isolate(hunt *h, mis_interval range)
{
    mis_slopes f;
    if (h->features_left == 0 || h->ranges_left-- == 0 || !mis_search_has_work(h->search)) {
        return ABANDONED;
    }
    if (passes(h, range, &f)) {
        return mis_span_holds_zero(&f.slope) && !mis_span_is_zero(&f.slope) &&
                       !mis_span_holds_zero(&f.value)
                   ? TURNED
                   : PASSED;
    }
    const double middle = mis_range_middle(range);
    const bool singular = h->kind != TEST_TURN && (mis_span_holds_zero(&f.value) ||
                                                   isinf(mis_span_magnitude(&f.value).mantissa));
    if (isnan(middle)) {
        if (!singular && !f.jumps && range.lower * range.upper > 0 && !holds_break(h, range)) {
            note_feature(h, range.lower, range.upper - range.lower);
        }
        return RESOLVED;
    }
    if (mis_search_is_remote(h->search, h->envelope ? NULL : h->node, range) &&
        (h->kind == TEST_ROWS || trend_at(h, range.lower) == trend_at(h, range.upper))) {
        return RESOLVED;
    }
    if (singular && !f.jumps && mis_search_is_lost(h->search, h->node, range)) {
        return RESOLVED;
    }
    if (h->kind < TEST_TURN && !f.jumps && mis_range_is_narrow(range) &&
        is_noise(h, &f.value, middle)) {
        if (!holds_break(h, range)) {
            note_feature(h, middle, range.upper - range.lower);
        }
        return RESOLVED;
    }
    const mis_interval halves[] = {{range.lower, middle}, {middle, range.upper}};
    const outcome inner = isolate(h, halves[middle < 0]);
    const outcome outer = inner != ABANDONED ? isolate(h, halves[middle >= 0]) : ABANDONED;
    if (inner <= TURNED && outer <= TURNED) {
        measure_feature(h, range, middle, fmin(middle - range.lower, range.upper - middle));
    } else if (inner == TURNED ||
               outer == TURNED) { /* as beside a pole, whose own half always fails */
        const mis_interval half = halves[(middle < 0) == (inner == TURNED)];
        measure_feature(h, range, half.lower / 2 + half.upper / 2, half.upper - half.lower);
    }
    return outer == ABANDONED ? ABANDONED : RESOLVED;
}

/* What is known of an instruction from its operands and its users. */
typedef struct {
    double order;   /* of a product, the number of its factors; infinite for an exponential */
    bool divides;   /* its zeros, and near zeros, are singular for some user */
    bool outermost; /* it is used as something other than a factor */
} role;

typedef struct {
    hunt model;
    mis_interval range;
    const mis_instruction *instructions;
    role *roles;
    bool complete;
} survey;

static void test(survey *s, const mis_expression *node, test_kind kind, bool envelope)
{
    const mis_interval sides[] = {{fmax(s->range.lower, -MIS_SEARCH_END), fmin(s->range.upper, 0)},
                                  {fmax(s->range.lower, 0), fmin(s->range.upper, MIS_SEARCH_END)}};
    for (size_t k = 0; k < 2 && !node->stepped; k++) {
        hunt h = s->model;
        h.node = node;
        h.kind = kind;
        h.envelope = envelope && node->waves > 0;
        const bool endless = isinf(k == 0 ? s->range.lower : s->range.upper) && node->waves > 0;
        h.features_left = endless ? ENDLESS_FEATURES : MOST_FEATURES;
        h.ranges_left = RANGES;
        if (sides[k].lower < sides[k].upper && isolate(&h, sides[k]) == ABANDONED) {
            s->complete = false;
        }
    }
}

static bool is_product(mis_operation operation)
{
    return operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE ||
           operation == MIS_OP_POWER || operation == MIS_OP_NEGATE || operation == MIS_OP_ABS;
}

static double order_of(const mis_instruction *at, const role *roles)
{
    if (at->node->stepped || at->operation == MIS_OP_VARIABLE) {
        return !at->node->stepped;
    }
    if (at->operation == MIS_OP_ROW_SUM) {
        return at->node->rows->body->exponential ? INFINITY : 1;
    }
    if (mis_operation_is_smooth(at->operation)) {
        return mis_operation_describe(at->operation)->zeros == MIS_ZEROS_NONE ? INFINITY : 1;
    }
    if (at->operation == MIS_OP_POWER) {
        return roles[at->a].order * fabs(mis_wide_to_double(at->constant));
    }
    const bool factors = at->operation == MIS_OP_MULTIPLY || at->operation == MIS_OP_DIVIDE;
    return factors ? roles[at->a].order + roles[at->b].order
                   : fmax(roles[at->a].order, roles[at->b].order);
}

static void assign_roles(const mis_program *program, mis_builder *builder, role *roles)
{
    for (size_t k = 0; k < program->count; k++) {
        roles[k].order = order_of(&program->instructions[k], roles);
    }
    roles[program->outputs[0]].outermost = true;
    for (size_t k = program->count; k-- > 0;) {
        const mis_instruction *at = &program->instructions[k];
        const mis_operation_descriptor *described = mis_operation_describe(at->operation);
        if (at->node->stepped || at->node->a == NULL) {
            continue;
        }
        const double power = at->operation == MIS_OP_POWER ? mis_wide_to_double(at->constant) : 0;
        const bool smooth = mis_operation_is_smooth(at->operation);
        const bool singular = smooth ? described->singularities == NULL ||
                                           described->singularities(builder, at->node->a) != NULL
                                     : power < 0 || power != floor(power);
        const bool passes_on = roles[k].divides && (is_product(at->operation) ||
                                                    described->zeros == MIS_ZEROS_OF_ARGUMENT);
        roles[at->a].divides |= singular || passes_on;
        roles[at->b].divides |= passes_on || at->operation == MIS_OP_DIVIDE;
        roles[at->a].outermost |= !is_product(at->operation);
        roles[at->b].outermost |= !is_product(at->operation);
    }
}

/* A product without those of its factors whose orders are low, which hardly move its peaks. Their
 * orders are added to `dropped`. */
static const mis_expression *envelope_of(const survey *s, size_t index, double power,
                                         double *dropped)
{
    const mis_instruction *at = &s->instructions[index];
    mis_builder *builder = &s->model.search->builder;
    if (s->roles[index].order * power <= low_order) {
        *dropped += s->roles[index].order * power;
        return mis_build_integer(builder, 1);
    }
    if (!is_product(at->operation)) {
        return at->node;
    }
    const bool raised = at->operation == MIS_OP_POWER;
    const mis_expression *a = envelope_of(
        s, at->a, power * (raised ? fabs(mis_wide_to_double(at->constant)) : 1), dropped);
    return mis_build_like(builder, at->node, a,
                          raised || at->node->b == NULL ? at->node->b
                                                        : envelope_of(s, at->b, power, dropped));
}

/* The number of factors that are not constant, but no more than two. */
static size_t count_factors(const mis_expression *node)
{
    if (node->stepped || !is_product(node->operation)) {
        return !node->stepped;
    }
    const size_t first = count_factors(node->a);
    return first > 1 || node->b == NULL ? first : first + count_factors(node->b);
}

static void test_instruction(survey *s, size_t index)
{
    const mis_instruction *at = &s->instructions[index];
    const mis_operation_descriptor *described = mis_operation_describe(at->operation);
    const role *own = &s->roles[index];
    const bool sharp = own->order > low_order;
    mis_search *search = s->model.search;
    if (is_product(at->operation)) {
        const bool high =
            at->operation == MIS_OP_POWER && fabs(mis_wide_to_double(at->constant)) > low_order;
        if (high) {
            test(s, at->node, TEST_EXPONENTIAL,
                 !mis_search_sharpens_waves(search, at->node, s->range));
        }
        if (sharp && own->outermost) {
            double dropped = 0;
            const mis_expression *envelope = envelope_of(s, index, 1, &dropped);
            envelope = dropped > low_order ? at->node : envelope;
            if (count_factors(envelope) > 1) {
                test(s, envelope, TEST_EXPONENTIAL, envelope->waves <= FEW_WAVES);
            }
        }
    } else if (at->operation == MIS_OP_ADD || at->operation == MIS_OP_MAX) {
        if (own->divides) {
            test(s, at->node, sharp ? TEST_EXPONENTIAL : TEST_DIVISOR, false);
        }
    } else if (at->operation == MIS_OP_ROW_SUM) {
        test(s, at->node, TEST_ROWS, false);
        if (sharp || own->divides) {
            test(s, at->node, sharp ? TEST_EXPONENTIAL : TEST_DIVISOR, false);
        }
    } else if (sharp && at->operation != MIS_OP_ARGUMENTS) {
        test(s, at->node, TEST_EXPONENTIAL, !mis_search_sharpens_waves(search, at->node, s->range));
    }
    if (mis_operation_is_smooth(at->operation) && !described->periodic &&
        at->operation != MIS_OP_EXP && !s->roles[at->a].divides) {
        test(s, at->node->a, TEST_TURN, false);
    }
}

bool mis_search_features(mis_search *search, const mis_expression *root, mis_interval range,
                         mis_landmarks *found)
{
    mis_arena *arena = search->builder.arena;
    const mis_program *program = mis_program_list(arena, 1, &root);
    role *roles = program != NULL ? MIS_NEW(arena, role, program->count) : NULL;
    if (roles == NULL) {
        return false;
    }
    mis_landmarks breaks = {.arena = arena};
    for (size_t k = 0; k < found->count; k++) {
        if (found->items[k].kind != MIS_LANDMARK_PEAK) {
            mis_landmarks_add(&breaks, found->items[k].kind, found->items[k].at, 0);
        }
    }
    mis_landmarks_sort(&breaks);
    assign_roles(program, &search->builder, roles);
    survey s = {{.search = search, .breaks = &breaks, .found = found},
                range,
                program->instructions,
                roles,
                true};
    for (size_t k = 0; k < program->count; k++) {
        if (!program->instructions[k].node->stepped && program->instructions[k].node->a != NULL) {
            test_instruction(&s, k);
        }
    }
    return s.complete && search->builder.status == MIS_OK;
}
