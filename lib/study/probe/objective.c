#include "study/probe/objective.h"

#include <math.h>
#include <string.h>

enum {
    TRIAL_COUNT = 256
};

/* The relative step of a finite difference. */
static const double step = 1e-6;

static mis_status name_quantity(mis_arena *arena, mis_quantity named, const mis_probe_space *space,
                                mis_probe_quantity *quantity, mis_error *error)
{
    if (named.kind == MIS_QUANTITY_PLAIN && strcmp(named.name, "I") == 0) {
        *quantity = (mis_probe_quantity){.kind = MIS_PROBE_INTEGRAL};
        return MIS_OK;
    }
    if (named.kind == MIS_QUANTITY_PLAIN &&
        (strcmp(named.name, "N") == 0 || strcmp(named.name, "Z") == 0)) {
        const double value = named.name[0] == 'N' ? (double)space->proposal_count : 1;
        *quantity = (mis_probe_quantity){.kind = MIS_PROBE_CONSTANT, .constant = value};
        return MIS_OK;
    }
    if (named.kind == MIS_QUANTITY_COST) {
        *quantity = (mis_probe_quantity){.kind = MIS_PROBE_CONSTANT};
        return mis_probe_scheme_cost(space, named.name, &quantity->constant, error);
    }
    if (named.kind > MIS_QUANTITY_COST) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "a probe's claim cannot use %s",
                        mis_quantity_kind_name(named.kind));
    }
    *quantity = (mis_probe_quantity){.kind = named.kind == MIS_QUANTITY_BIAS ? MIS_PROBE_BIAS
                                                                             : MIS_PROBE_VARIANCE};
    MIS_TRY(mis_probe_scheme_create(arena, space, named.name, &quantity->scheme, error));
    quantity->scheme.with_bias = named.kind == MIS_QUANTITY_MSE;
    return MIS_OK;
}

static bool agree(double a, double b, double size)
{
    return fabs(a - b) <= 1e-11 * size;
}

/* Values of every order and magnitude, for an integrand of the given size. */
static void draw_values(const mis_probe_objective *objective, size_t trial, double size,
                        double *values)
{
    mis_random random;
    mis_random_init(&random, 0, 0, "probe trial", trial);
    const double spread = trial % 2 == 0 ? 1 : 12;
    for (size_t k = 0; k < objective->count; k++) {
        const double normal = mis_random_normal(&random);
        switch (objective->quantities[k].kind) {
        case MIS_PROBE_VARIANCE:
            values[k] = size * size * exp(spread * normal);
            break;
        case MIS_PROBE_CONSTANT:
            values[k] = objective->quantities[k].constant;
            break;
        default:
            values[k] = size * sinh(spread * normal);
        }
    }
}

/* The sides at one unit of each variance. If the claim is linear, these are its coefficients. */
static void find_coefficients(const mis_probe_objective *objective, mis_probe_weights *coefficients)
{
    for (size_t k = 0; k < objective->count; k++) {
        if (objective->quantities[k].kind == MIS_PROBE_VARIANCE) {
            double values[MIS_PROBE_MAX_QUANTITIES];
            draw_values(objective, 0, 0, values);
            values[k] = 1;
            mis_claim_sides(objective->claim, values, &coefficients->left[k],
                            &coefficients->right[k]);
        }
    }
}

static bool is_sum(size_t count, const double *coefficients, const double *values, double side)
{
    double sum = 0;
    double size = 0;
    for (size_t k = 0; k < count; k++) {
        sum += coefficients[k] * values[k];
        size += fabs(coefficients[k] * values[k]);
    }
    return isfinite(size) && agree(sum, side, size);
}

/* Moves negative terms to the other side. False if a side is left empty. */
static bool balance(size_t count, const mis_probe_weights *coefficients, mis_probe_weights *weights)
{
    bool left = false;
    bool right = false;
    for (size_t k = 0; k < count; k++) {
        weights->left[k] = fmax(coefficients->left[k], 0) + fmax(-coefficients->right[k], 0);
        weights->right[k] = fmax(coefficients->right[k], 0) + fmax(-coefficients->left[k], 0);
        left = left || weights->left[k] > 0;
        right = right || weights->right[k] > 0;
    }
    return left && right;
}

static void find_structure(mis_probe_objective *objective)
{
    mis_probe_weights coefficients = {{0}, {0}};
    find_coefficients(objective, &coefficients);
    objective->linear = balance(objective->count, &coefficients, &objective->weights);
    objective->scale_free = true;
    objective->one_signed = true;
    for (size_t trial = 0; trial < TRIAL_COUNT; trial++) {
        double values[MIS_PROBE_MAX_QUANTITIES];
        double left[2];
        double right[2];
        draw_values(objective, trial, 2, values);
        mis_claim_sides(objective->claim, values, &left[1], &right[1]);
        draw_values(objective, trial, 1, values);
        mis_claim_sides(objective->claim, values, &left[0], &right[0]);
        objective->linear = objective->linear &&
                            is_sum(objective->count, coefficients.left, values, left[0]) &&
                            is_sum(objective->count, coefficients.right, values, right[0]);
        if (!isfinite(left[0] * right[0]) || !isfinite(left[1] * right[1])) {
            continue;
        }
        objective->one_signed = objective->one_signed && left[0] * right[0] > 0;

        /* Doubling u multiplies the difference of a homogeneous claim by a power of 2. */
        const double growth = log2((left[1] - right[1]) / (left[0] - right[0]));
        const bool tied = left[0] == right[0] && left[1] == right[1];
        objective->scale_free =
            objective->scale_free && (tied || agree(growth, round(growth), 1)) &&
            agree(left[0] * right[1], left[1] * right[0], fabs(left[0] * right[1]));
    }
}

mis_status mis_probe_objective_init(mis_arena *arena, const mis_claim *claim,
                                    const mis_probe_space *space, mis_probe_objective *objective,
                                    mis_error *error)
{
    *objective = (mis_probe_objective){.claim = claim, .count = mis_claim_quantity_count(claim)};
    for (size_t k = 0; k < objective->count; k++) {
        mis_probe_quantity quantity;
        MIS_TRY(name_quantity(arena, mis_claim_quantity(claim, k), space, &quantity, error));
        objective->quantities[k] = quantity;
        objective->odd = objective->odd || quantity.kind == MIS_PROBE_BIAS ||
                         quantity.kind == MIS_PROBE_INTEGRAL;
    }
    find_structure(objective);
    return MIS_OK;
}

mis_status mis_probe_objective_try(mis_study *study, const mis_claim *claim,
                                   const mis_probe_space *space, mis_error *error)
{
    mis_probe_space first = *space;
    mis_open_case open = {0};
    mis_arena arena = {0};
    first.proposal_count = first.proposal_counts[0];
    mis_status status = mis_probe_schemes_read(study, claim, &first)
                            ? mis_probe_stand_in_open(&first, first.proposal_count, &open, error)
                            : MIS_OK;
    first.stand_in = open.problem;
    if (status == MIS_OK) {
        status = mis_probe_objective_init(&arena, claim, &first, &(mis_probe_objective){0}, error);
    }
    mis_arena_clear(&arena);
    mis_open_case_close(&open);
    return status;
}

static double difference_at(const mis_probe_objective *objective, const double *values)
{
    double left = 0;
    double right = 0;
    mis_claim_sides(objective->claim, values, &left, &right);
    return left - right;
}

/* The derivatives of left - right. */
static void find_slopes(const mis_probe_objective *objective, const mis_probe_quantities *reading,
                        double *slopes)
{
    double values[MIS_PROBE_MAX_QUANTITIES];
    memcpy(values, reading->values, objective->count * sizeof *values);
    const double here = difference_at(objective, values);
    for (size_t k = 0; k < objective->count; k++) {
        slopes[k] = 0;
        if (reading->noise[k] > 0) {
            const double change = step * fabs(values[k]) + reading->noise[k];
            values[k] += change;
            const double slope = (difference_at(objective, values) - here) / change;
            slopes[k] = isfinite(slope) ? slope : 0;
            values[k] = reading->values[k];
        }
    }
}

static double log_ratio(double larger, double smaller)
{
    const double score = larger == smaller ? 0 : log(larger / smaller);
    return isnan(score) ? MIS_PROBE_WORST_SCORE
                        : fmax(fmin(score, MIS_PROBE_WORST_SCORE / 2), -MIS_PROBE_WORST_SCORE);
}

static double linear_score(const mis_probe_objective *objective,
                           const mis_probe_quantities *reading, bool left_larger)
{
    const double *larger_weights = left_larger ? objective->weights.left : objective->weights.right;
    const double *smaller_weights =
        left_larger ? objective->weights.right : objective->weights.left;
    double larger = 0;
    double smaller = 0;
    for (size_t k = 0; k < objective->count; k++) {
        larger += larger_weights[k] * (reading->values[k] + reading->noise[k]);
        smaller += smaller_weights[k] * fmax(reading->values[k] - reading->noise[k], 0);
    }
    return log_ratio(larger, smaller);
}

/* The ratio of the sides of A - B >= 0 says nothing of how near the claim is to failing. For such
 * a claim both sides get an offset: the size of its terms, which is sum |value * slope|/2. */
static double general_score(const mis_probe_objective *objective,
                            const mis_probe_quantities *reading, bool left_larger)
{
    const double sign = left_larger ? 1 : -1;
    double slopes[MIS_PROBE_MAX_QUANTITIES];
    double values[MIS_PROBE_MAX_QUANTITIES];
    double offset = 0;
    find_slopes(objective, reading, slopes);
    for (size_t k = 0; k < objective->count; k++) {
        values[k] = reading->values[k] + copysign(reading->noise[k], sign * slopes[k]);
        if (objective->quantities[k].kind == MIS_PROBE_VARIANCE) {
            values[k] = fmax(values[k], 0);
        }
        offset += objective->one_signed ? 0 : 0.5 * fabs(values[k] * slopes[k]);
    }
    double left = 0;
    double right = 0;
    mis_claim_sides(objective->claim, values, &left, &right);
    if (isnan(left) || isnan(right)) {
        return MIS_PROBE_WORST_SCORE;
    }
    return log_ratio(offset + fmax(sign * left, 0) + fmax(-sign * right, 0),
                     offset + fmax(sign * right, 0) + fmax(-sign * left, 0));
}

double mis_probe_objective_score(const mis_probe_objective *objective,
                                 const mis_probe_quantities *reading, int32_t direction)
{
    if (direction == 0) {
        return fmax(mis_probe_objective_score(objective, reading, 1),
                    mis_probe_objective_score(objective, reading, -1));
    }
    return objective->linear ? linear_score(objective, reading, direction > 0)
                             : general_score(objective, reading, direction > 0);
}

bool mis_probe_objective_tangent(const mis_probe_objective *objective,
                                 const mis_probe_quantities *reading, mis_probe_weights *weights)
{
    mis_probe_weights coefficients = {{0}, {0}};
    find_slopes(objective, reading, coefficients.left);
    for (size_t k = 0; k < objective->count; k++) {
        if (objective->quantities[k].kind != MIS_PROBE_VARIANCE) {
            coefficients.left[k] = 0;
        }
    }
    return balance(objective->count, &coefficients, weights);
}
