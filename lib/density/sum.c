/* Weighted sums. A sum of normalised parts is a mixture, and is sampled exactly. */
#include "density/combine.h"

#include "base/context.h"
#include "base/hash.h"
#include "base/vector.h"
#include "density/choice.h"
#include "density/steps.h"

#include <math.h>

typedef struct {
    mis_density base;
    size_t count;
    const mis_density **parts;
    double *log_weights;
    double *cumulative;
    mpq_ptr fractions; /* the weights, or null unless all of them are rational */
} weighted_sum;

static const weighted_sum *sum_of(const mis_density *density)
{
    return (const weighted_sum *)density;
}

static void add_signed(size_t count, const double *term, const int8_t *term_sign, double *log_abs,
                       int8_t *sign)
{
    for (size_t n = 0; n < count; n++) {
        const mis_number total =
            mis_number_add((mis_number){log_abs[n], log_abs[n] == -INFINITY ? 0 : sign[n]},
                           (mis_number){term[n], term[n] == -INFINITY ? 0 : term_sign[n]});
        log_abs[n] = mis_number_log(total);
        sign[n] = total.sign < 0 ? -1 : 1;
    }
}

static void evaluate(const mis_density *density, const mis_points *points, double *log_abs,
                     int8_t *sign)
{
    const weighted_sum *self = sum_of(density);
    double term[MIS_BATCH];
    int8_t term_sign[MIS_BATCH];
    mis_density_evaluate(self->parts[0], points, log_abs, sign);
    for (size_t n = 0; n < points->count; n++) {
        log_abs[n] += self->log_weights[0];
    }
    for (size_t k = 1; k < self->count && !mis_cancel_requested(); k++) {
        mis_density_evaluate(self->parts[k], points, term, term_sign);
        int32_t opposed = 0;
        for (size_t n = 0; n < points->count; n++) {
            term[n] += self->log_weights[k];
            opposed |= term_sign[n] ^ sign[n];
        }
        if (opposed != 0) {
            add_signed(points->count, term, term_sign, log_abs, sign);
        } else {
            mis_vector_log_add(points->count, log_abs, term, log_abs);
        }
    }
}

/* Moves point order[n] to place n. */
static void gather(mis_points *points, size_t count, const size_t *order)
{
    double x[MIS_BATCH];
    mis_anchored anchored[MIS_BATCH];
    for (size_t axis = 0; axis < points->dimension; axis++) {
        const mis_points line = mis_points_axes(points, axis, 1);
        for (size_t n = 0; n < count; n++) {
            x[n] = line.x[order[n]];
        }
        for (size_t n = 0; n < count; n++) {
            line.x[n] = x[n];
        }
        for (size_t n = 0; line.anchored != NULL && n < count; n++) {
            anchored[n] = line.anchored[order[n]];
        }
        for (size_t n = 0; line.anchored != NULL && n < count; n++) {
            line.anchored[n] = anchored[n];
        }
    }
}

/* Each part draws all of its points at once, and they then move to the places that chose it. */
/* The error of each part counts by its share of the sum. */
static void rounding(const mis_density *density, const mis_points *points, double *bound)
{
    const weighted_sum *self = sum_of(density);
    double log_sum[MIS_BATCH];
    bool summed = false;
    for (size_t k = 0; k < self->count; k++) {
        if (self->parts[k]->operations->rounding == NULL) {
            continue;
        }
        if (!summed) {
            mis_density_evaluate(density, points, log_sum, NULL);
            summed = true;
        }
        double log_part[MIS_BATCH];
        double own[MIS_BATCH] = {0};
        mis_density_evaluate(self->parts[k], points, log_part, NULL);
        mis_density_add_rounding(self->parts[k], points, own);
        for (size_t n = 0; n < points->count; n++) {
            bound[n] += own[n] * fmin(exp(self->log_weights[k] + log_part[n] - log_sum[n]), 1);
        }
    }
}

static void sample(const mis_density *density, mis_random *random, mis_points *points)
{
    const weighted_sum *self = sum_of(density);
    const size_t count = points->count;
    double u[MIS_BATCH];
    size_t choices[MIS_BATCH];
    size_t order[MIS_BATCH];
    mis_random_uniforms(random, count, u);
    for (size_t n = 0; n < count; n++) {
        choices[n] = mis_choice_find(self->count, self->cumulative, u[n]);
        order[n] = MIS_BATCH;
    }
    size_t drawn = 0;
    for (size_t first = 0; first < count; first++) {
        if (order[first] < MIS_BATCH) {
            continue;
        }
        const size_t start = drawn;
        for (size_t n = first; n < count; n++) {
            const bool chosen = choices[n] == choices[first];
            order[n] = chosen ? drawn : order[n];
            drawn += chosen;
        }
        mis_points share = mis_points_range(points, start, drawn - start);
        mis_density_sample(self->parts[choices[first]], random, &share);
    }
    gather(points, count, order);
}

static mis_interval support(const mis_density *density, size_t axis)
{
    const weighted_sum *self = sum_of(density);
    mis_interval hull = {INFINITY, -INFINITY};
    for (size_t k = 0; k < self->count; k++) {
        const mis_interval part = mis_density_support(self->parts[k], axis);
        hull = (mis_interval){fmin(hull.lower, part.lower), fmax(hull.upper, part.upper)};
    }
    return hull;
}

static void landmarks(const mis_density *density, size_t axis, mis_landmarks *list)
{
    const weighted_sum *self = sum_of(density);
    for (size_t k = 0; k < self->count; k++) {
        mis_density_landmarks(self->parts[k], axis, list);
    }
}

static void landmarks_within(const mis_density *density, size_t axis, const mis_interval *box,
                             mis_landmarks *list)
{
    const weighted_sum *self = sum_of(density);
    for (size_t k = 0; k < self->count; k++) {
        mis_density_landmarks_within(self->parts[k], axis, box, list);
    }
}

/* Parts that may have either sign may cancel, and so give no lower bound. */
static mis_interval bounds(const mis_density *density, const mis_interval *box)
{
    const weighted_sum *self = sum_of(density);
    mis_interval total = {-INFINITY, -INFINITY};
    for (size_t k = 0; k < self->count; k++) {
        const mis_interval part = mis_density_bounds(self->parts[k], box);
        total.upper = mis_log_add(total.upper, part.upper + self->log_weights[k]);
        if (density->can_sample) {
            total.lower = mis_log_add(total.lower, part.lower + self->log_weights[k]);
        }
    }
    return total;
}

static mis_asymptote asymptote(const mis_density *density, mis_approach end)
{
    const weighted_sum *self = sum_of(density);
    mis_asymptote total = mis_density_asymptote(self->parts[0], end);
    for (size_t k = 1; k < self->count; k++) {
        const mis_asymptote part = mis_density_asymptote(self->parts[k], end);
        total = mis_asymptote_add(&total, &part);
    }
    return total;
}

static bool steps(const mis_density *density, mis_arena *arena, mis_steps *result)
{
    const weighted_sum *self = sum_of(density);
    mis_steps *terms = self->fractions != NULL ? MIS_NEW(arena, mis_steps, self->count) : NULL;
    bool rational = terms != NULL;
    for (size_t k = 0; rational && k < self->count; k++) {
        rational = mis_density_steps(self->parts[k], arena, &terms[k]);
    }
    return rational && mis_steps_combine(arena, self->count, self->fractions, terms, result);
}

static mis_shape shape(const mis_density *density)
{
    const weighted_sum *self = sum_of(density);
    return (mis_shape){.kind = MIS_SHAPE_SUM,
                       .part_count = self->count,
                       .parts = self->parts,
                       .log_weights = self->log_weights};
}

static const mis_density_operations operations = {
    .evaluate = evaluate,
    .sample = sample,
    .rounding = rounding,
    .support = support,
    .landmarks = landmarks,
    .landmarks_within = landmarks_within,
    .bounds = bounds,
    .asymptote = asymptote,
    .steps = steps,
    .shape = shape,
};

static weighted_sum *allocate(mis_arena *arena, size_t capacity)
{
    weighted_sum *self = MIS_NEW(arena, weighted_sum, 1);
    double *numbers = MIS_NEW(arena, double, 2 * capacity);
    const mis_density **parts = MIS_NEW(arena, const mis_density *, capacity);
    if (self == NULL || numbers == NULL || parts == NULL) {
        return NULL;
    }
    *self = (weighted_sum){.base = {.operations = &operations, .key = mis_hash_text(0, "sum")},
                           .parts = parts,
                           .log_weights = numbers,
                           .cumulative = numbers + capacity};
    return self;
}

static bool fractions_total_one(const weighted_sum *self)
{
    mpq_t total;
    mpq_init(total);
    for (size_t k = 0; k < self->count; k++) {
        mpq_add(total, total, self->fractions + k);
    }
    const bool one = mpq_cmp_ui(total, 1, 1) == 0;
    mpq_clear(total);
    return one;
}

static mis_status finish(weighted_sum *self, bool total_is_one, const mis_density **density,
                         mis_error *error)
{
    if (self->count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "every weight of the sum is zero");
    }
    mis_density *base = &self->base;
    base->dimension = self->parts[0]->dimension;
    base->normalised = total_is_one;
    base->can_sample = true;
    double log_top = -INFINITY;
    for (size_t k = 0; k < self->count; k++) {
        const mis_density *part = self->parts[k];
        if (part->dimension != base->dimension) {
            return MIS_FAIL(error, MIS_INVALID,
                            "mismatched dimensions: a sum has parts of %zu and of %zu",
                            base->dimension, part->dimension);
        }
        base->key = mis_hash_double(mis_hash_integer(base->key, part->key), self->log_weights[k]);
        base->normalised &= part->normalised;
        base->can_sample &= part->normalised && part->can_sample;
        base->anchors |= part->anchors;
        log_top = fmax(log_top, self->log_weights[k]);
    }
    for (size_t k = 0; k < self->count; k++) {
        self->cumulative[k] = exp(self->log_weights[k] - log_top);
    }
    mis_choice_accumulate(self->count, self->cumulative);
    *density = self->count == 1 && base->normalised ? self->parts[0] : base;
    return MIS_OK;
}

mis_status mis_density_sum(mis_arena *arena, size_t count, const mis_constant *weights,
                           const mis_density *const *parts, const mis_density **density,
                           mis_error *error)
{
    bool rational = true;
    for (size_t k = 0; k < count; k++) {
        if (!(weights[k].value >= 0 && isfinite(weights[k].value))) {
            return MIS_FAIL(error, MIS_INVALID,
                            "a weight must be finite and not negative, but is %g",
                            weights[k].value);
        }
        rational &= weights[k].exact != NULL;
    }
    weighted_sum *self = allocate(arena, count);
    if (self == NULL ||
        (rational && (self->fractions = mis_arena_fractions(arena, count)) == NULL)) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        const mis_number weight = weights[k].exact != NULL && !isnormal(weights[k].value)
                                      ? mis_number_from_fraction(weights[k].exact)
                                      : mis_number_from_double(weights[k].value);
        if (weight.sign == 0) {
            continue;
        }
        if (rational) {
            mpq_set(self->fractions + self->count, weights[k].exact);
        }
        self->base.key = mis_constant_hash(self->base.key, weights[k]);
        self->log_weights[self->count] = weight.log_abs;
        self->parts[self->count++] = parts[k];
    }
    return finish(self, rational && fractions_total_one(self), density, error);
}

mis_status mis_density_mixture(mis_arena *arena, size_t count, const double *log_weights,
                               const mis_density *const *parts, const mis_density **density,
                               double *log_total, mis_error *error)
{
    weighted_sum *self = allocate(arena, count);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    double log_top = -INFINITY;
    for (size_t k = 0; k < count; k++) {
        log_top = fmax(log_top, log_weights[k]);
    }
    long double total = 0;
    for (size_t k = 0; k < count; k++) {
        total += exp(log_weights[k] - log_top);
    }
    for (; self->count < count; self->count++) {
        self->log_weights[self->count] = (log_weights[self->count] - log_top) - log((double)total);
        self->parts[self->count] = parts[self->count];
    }
    *log_total = log_top + log((double)total);
    return finish(self, true, density, error);
}
